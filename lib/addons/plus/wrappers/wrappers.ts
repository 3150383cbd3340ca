import type { TypeReference } from '../../../jvm/types/java-type';
import { LambdaQueryWrapper, QueryWrapper } from './query-wrappers';
import { LambdaUpdateWrapper, UpdateWrapper } from './update-wrappers';

/** An entity whose properties the rows must match, or the entity's name or class. */
type Start<T> = Partial<T> | TypeReference | null;

/**
 * Makes wrappers without `new`, as Java code often does.
 *
 * @example
 * const adults = await users.selectList(Wrappers.lambdaQuery<User>().ge('age', 18));
 */
export const Wrappers = {
  query: <T = never>(entity?: Start<T>): QueryWrapper<T> => new QueryWrapper<T>(entity),
  lambdaQuery: <T = never>(entity?: Start<T>): LambdaQueryWrapper<T> => new LambdaQueryWrapper<T>(entity),
  update: <T = never>(entity?: Start<T>): UpdateWrapper<T> => new UpdateWrapper<T>(entity),
  lambdaUpdate: <T = never>(entity?: Start<T>): LambdaUpdateWrapper<T> => new LambdaUpdateWrapper<T>(entity),
  emptyWrapper: <T = never>(): QueryWrapper<T> => new QueryWrapper<T>(),
} as const;
