import type { TypeReference } from '../../../jvm/types/java-type';
import type { Page } from '../page';
import type { SqlWithValues } from '../wrappers/abstract-wrapper';
import { TAKES_PROPERTIES, type AnyColumns } from '../wrappers/comparisons';
import { AbstractQueryWrapper } from '../wrappers/query-wrappers';
import { AbstractUpdateWrapper } from '../wrappers/update-wrappers';
import type { EntityMapper, Some } from './entity-mapper';
import { rowsOf } from './rows';

type Start<T> = Partial<T> | TypeReference | null;

/** A query wrapper that runs itself on a mapper. */
export abstract class QueryChain<T, C> extends AbstractQueryWrapper<T, C> {
  /** A function, so that a call which copies its wrapper leaves the mapper alone. */
  readonly getBaseMapper: () => EntityMapper<T>;

  constructor(mapper: EntityMapper<T>, entity?: Start<T>) {
    super(entity);
    this.getBaseMapper = () => mapper;
  }

  list(page?: Page): Promise<T[]> {
    return page ? rowsOf(this.getBaseMapper().selectList(page, this)) : this.getBaseMapper().selectList(this);
  }

  /** The one row that matches, or null. Several are an error. */
  one(): Promise<T | null> {
    return this.getBaseMapper().selectOne(this);
  }

  /** The same as `one`. */
  oneOpt(): Promise<T | null> {
    return this.one();
  }

  count(): Promise<number> {
    return this.getBaseMapper().selectCount(this);
  }

  /** With no argument, whether any row matches. */
  override exists(): Promise<boolean>;
  override exists(...args: SqlWithValues): this;
  override exists(...args: [] | SqlWithValues): Promise<boolean> | this {
    return args.length === 0 ? this.count().then((count) => count > 0) : super.exists(...(args as SqlWithValues));
  }

  page<P extends Page>(page: P): Promise<Page<T> & Omit<P, keyof Page>> {
    return this.getBaseMapper().selectPage(page, this);
  }
}

/** An update wrapper that runs itself on a mapper. */
export abstract class UpdateChain<T, C> extends AbstractUpdateWrapper<T, C> {
  readonly getBaseMapper: () => EntityMapper<T>;

  constructor(mapper: EntityMapper<T>, entity?: Start<T>) {
    super(entity);
    this.getBaseMapper = () => mapper;
  }

  /** Says whether a row was updated. */
  async update(entity: Some<T> | null = null): Promise<boolean> {
    return (await this.getBaseMapper().update(entity, this)) > 0;
  }

  /** Says whether a row was deleted. */
  async remove(): Promise<boolean> {
    return (await this.getBaseMapper().delete(this)) > 0;
  }
}

/** A `QueryWrapper` that ends in `list`, `one`, `count`, `exists` or `page`. */
export class QueryChainWrapper<T> extends QueryChain<T, AnyColumns> {}

/** A `LambdaQueryWrapper` that ends in `list`, `one`, `count`, `exists` or `page`. */
export class LambdaQueryChainWrapper<T> extends QueryChain<T, T> {
  override [TAKES_PROPERTIES](): boolean {
    return true;
  }
}

/** An `UpdateWrapper` that ends in `update` or `remove`. */
export class UpdateChainWrapper<T> extends UpdateChain<T, AnyColumns> {}

/** A `LambdaUpdateWrapper` that ends in `update` or `remove`. */
export class LambdaUpdateChainWrapper<T> extends UpdateChain<T, T> {
  override [TAKES_PROPERTIES](): boolean {
    return true;
  }
}

/** Starts a chain on a mapper. */
export const ChainWrappers = {
  queryChain: <T>(mapper: EntityMapper<T>): QueryChainWrapper<T> => new QueryChainWrapper(mapper),
  lambdaQueryChain: <T>(mapper: EntityMapper<T>, entity?: Start<T>): LambdaQueryChainWrapper<T> =>
    new LambdaQueryChainWrapper(mapper, entity),
  updateChain: <T>(mapper: EntityMapper<T>): UpdateChainWrapper<T> => new UpdateChainWrapper(mapper),
  lambdaUpdateChain: <T>(mapper: EntityMapper<T>): LambdaUpdateChainWrapper<T> => new LambdaUpdateChainWrapper(mapper),
} as const;
