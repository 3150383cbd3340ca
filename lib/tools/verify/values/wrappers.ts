import { declareType } from '../../../addons/plus/wrappers/sql-context';
import { STATE } from '../../../addons/plus/wrappers/wrapper';
import { LambdaQueryWrapper, LambdaUpdateWrapper, QueryWrapper, UpdateWrapper, type Wrapper } from '../../../plus';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import { wordsOf } from '../../../sql/reader/words';
import type { JavaFields } from '../recording/format';

/** One of a wrapper's `paramNameValuePairs`. */
export interface WrapperValue {
  readonly name: string;
  readonly value: unknown;
  readonly type: string | undefined;
}

const CLAUSES = [
  ['orderBy', 'ORDER', ' ORDER BY '],
  ['having', 'HAVING', ' HAVING '],
  ['groupBy', 'GROUP', ' GROUP BY '],
] as const;
const PLACEHOLDER = /#\{([\w$.]+)\.paramNameValuePairs\.\w+/;
const EQUALITY = /(\w+) = #\{[\w$.]+\.paramNameValuePairs\.(\w+)\}/g;

/** A wrapper that holds the SQL which Java's had built. The calls that built it are the application's, and not recorded. */
export function toWrapper(
  className: string,
  recorded: JavaFields,
  values: readonly WrapperValue[],
  syntax: SqlSyntax,
): Wrapper<unknown> {
  const textOf = (name: string): string | undefined => {
    const text = recorded[name];
    return typeof text === 'string' && text.trim() !== '' ? text : undefined;
  };
  const [set, last] = [textOf('sqlSet'), textOf('lastSql')];
  const classes =
    set !== undefined || /Update\w*Wrapper/.test(className)
      ? [UpdateWrapper, LambdaUpdateWrapper]
      : [QueryWrapper, LambdaQueryWrapper];
  const wrapper: Wrapper<unknown> = new classes[Number(/Lambda\w*$/.test(className))]!();
  const { clauses, values: bound } = wrapper[STATE];

  let sql = textOf('sqlSegment') ?? '';
  if (last !== undefined && sql.endsWith(last)) sql = sql.slice(0, -last.length);
  // To MySQL's lexer, `#{` starts a comment.
  const words = /ORDER|HAVING|GROUP/.test(sql) ? wordsOf(sql.replaceAll('#{', ' {'), syntax) : [];
  for (const [clause, keyword, start] of CLAUSES) {
    const word = words.find(
      (each) => each.depth === 0 && each.text === keyword && sql.startsWith(start, each.start - 1),
    );
    if (!word) continue;
    clauses[clause].push(sql.slice(word.start - 1 + start.length));
    sql = sql.slice(0, word.start - 1);
  }
  if (sql.trim() !== '') clauses.where.push(sql.trim().replace(/^\((.*)\)$/s, '$1'));
  if (set !== undefined) clauses.set.push(set);
  Object.assign(clauses, {
    select: textOf('sqlSelect'),
    first: textOf('sqlFirst'),
    last: last?.trim(),
    comment: textOf('sqlComment')?.replace(/^\s*\/\*|\*\/\s*$/g, ''),
    hasOwnSql: true,
  });

  bound.alias = PLACEHOLDER.exec(`${textOf('sqlSegment')} ${set}`)?.[1] ?? bound.alias;
  for (const { name, value, type } of values) {
    bound.byName[name] = value;
    bound.count = Math.max(bound.count, Number(/\d*$/.exec(name)![0]));
    if (type !== undefined) declareType(bound.byName, name, type);
  }
  for (const [, column, name] of sql.matchAll(EQUALITY))
    bound.equalities.push([{ kind: 'name', text: column! }, bound.byName[name!]]);
  return wrapper;
}
