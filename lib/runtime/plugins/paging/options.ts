import {
  anything,
  faultsOf,
  mustBe,
  positiveNumber,
  refuseFaults,
  type Check,
} from '../../../base/support/option-checks';

/** As PageHelper's properties of the same names. */
export interface PagingOptions {
  /** A page before the first is the first, and one past the last is the last. */
  readonly reasonable?: boolean | undefined;
  /** A page size of 0 means all rows. */
  readonly pageSizeZero?: boolean | undefined;
  /** A select whose parameter has `pageNum` and `pageSize`, or an `orderBy`, is paged or sorted without `paginate`. */
  readonly supportMethodsArguments?: boolean | undefined;
  /** Other names for those properties of the parameter, as in `pageNum=page;pageSize=rows`. */
  readonly params?: string | undefined;
  /** The offset of row bounds is a page number. */
  readonly offsetAsPageNum?: boolean | undefined;
  /** Such a page is counted, so that `reasonable` can find the last one. */
  readonly rowBoundsWithCount?: boolean | undefined;
  /** With false, `paginate` counts only when its request says `count: true`. */
  readonly defaultCount?: boolean | undefined;
  /** What the derived count query counts: `0` (the default), `*`, a column, or `distinct` and a column. */
  readonly countColumn?: string | undefined;
  /** What the id of a hand-written count query ends in. Default: `_COUNT`. */
  readonly countSuffix?: string | undefined;
  /** The most rows that a page may have, however it is asked for. A larger size is lowered to it. */
  readonly maxPageSize?: number | undefined;
}

/** PageHelper's options, each with the type that PageHelper's text for it is read as. */
export const OPTION_TYPES: Readonly<Record<string, 'boolean' | 'string'>> = {
  reasonable: 'boolean',
  pageSizeZero: 'boolean',
  supportMethodsArguments: 'boolean',
  params: 'string',
  offsetAsPageNum: 'boolean',
  rowBoundsWithCount: 'boolean',
  defaultCount: 'boolean',
  countColumn: 'string',
  countSuffix: 'string',
} satisfies Record<Exclude<keyof PagingOptions, 'maxPageSize'>, 'boolean' | 'string'>;

/** What PageHelper reads from a parameter, and by which name unless `params` gives another. */
const ARGUMENT_NAMES = {
  pageNum: 'pageNum',
  pageSize: 'pageSize',
  orderBy: 'orderBy',
  count: 'countSql',
  reasonable: 'reasonable',
  pageSizeZero: 'pageSizeZero',
};

export type ArgumentNames = Readonly<typeof ARGUMENT_NAMES>;

/** The pairs of `params`, and apart from them the entries that rename nothing. */
export function splitParams(params: string): { pairs: [string, string][]; others: string[] } {
  const [pairs, others] = [[] as [string, string][], [] as string[]];
  for (const entry of params.split(/[;,&|]/).filter((each) => each.trim() !== '')) {
    const [name = '', given, rest] = entry.split(/[=:]/).map((part) => part.trim());
    if (Object.hasOwn(ARGUMENT_NAMES, name) && given && rest === undefined) pairs.push([name, given]);
    else others.push(entry.trim());
  }
  return { pairs, others };
}

export function argumentNames({ params = '' }: PagingOptions): ArgumentNames {
  return { ...ARGUMENT_NAMES, ...Object.fromEntries(splitParams(params).pairs) };
}

const COUNT_COLUMN = /^(?:\*|(?:distinct\s+)?[\p{L}\p{N}_$.`"]+)$/iu;

const CHECKS: Record<string, Check> = {
  ...Object.fromEntries(Object.keys(OPTION_TYPES).map((name) => [name, anything])),
  countColumn: mustBe('0, *, a column, or "distinct" and a column', (value) =>
    COUNT_COLUMN.test((value ?? '0') as string),
  ),
  maxPageSize: positiveNumber,
};

export function checkOptions(options: PagingOptions): void {
  const { countColumn, maxPageSize, params } = options;
  const names = Object.keys(ARGUMENT_NAMES).join(', ');
  refuseFaults([
    // A spread leaves out what an object inherits, and `countColumn` is pasted into SQL.
    ...faultsOf({ ...options, countColumn, maxPageSize }, CHECKS, 'paging()', (name) => `paging()'s ${name}`),
    ...splitParams(params ?? '').others.map((entry) => `In paging()'s params, "${entry}" renames none of ${names}.`),
  ]);
}
