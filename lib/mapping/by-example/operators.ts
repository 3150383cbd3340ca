/** What follows the column in each condition, and how many values it takes, by the end of the method's name. */
export const OPERATORS = {
  IsNull: ['is null', 'none'],
  IsNotNull: ['is not null', 'none'],
  EqualTo: ['=', 'one'],
  NotEqualTo: ['<>', 'one'],
  GreaterThan: ['>', 'one'],
  GreaterThanOrEqualTo: ['>=', 'one'],
  LessThan: ['<', 'one'],
  LessThanOrEqualTo: ['<=', 'one'],
  Like: ['like', 'one'],
  NotLike: ['not like', 'one'],
  In: ['in', 'list'],
  NotIn: ['not in', 'list'],
  Between: ['between', 'two'],
  NotBetween: ['not between', 'two'],
} as const;

export type Operator = keyof typeof OPERATORS;
export type Operands = (typeof OPERATORS)[Operator][1];

export function methodName(property: string, operator: string): string {
  return `and${property.charAt(0).toUpperCase()}${property.slice(1)}${operator}`;
}
