import { isInheritedName } from '../../base/support/properties';
import type { TimeZone } from '../../jvm/time/time-zone';
import type { JavaType } from '../../jvm/types/java-type';
import type { Member } from '../types/member-finder';
import type { OgnlNode } from './syntax/tree';
import { Typed, typed } from './typed';

/** The names that an expression sees: the call's parameter, and what `<bind>` and `<foreach>` add. */
export interface ExpressionContext {
  /** The data source's zone, in which a LocalDateTime has its day and time. */
  readonly timeZone: TimeZone;
  /** A plain value, and `null` when the name is missing. A BatisError that it throws passes through unchanged. */
  lookup(name: string): unknown;
  assign(name: string, value: unknown, type: JavaType | undefined): void;
  /** The declared type of what `lookup` gives. */
  typeOf(name: string): JavaType | undefined;
  typeOfMember(holder: object, holderType: JavaType | undefined, name: string): JavaType | undefined;
  /** What OGNL would read for a name under which the object holds no value. It throws for one that the class lacks. */
  findMember(holder: object, holderType: JavaType | undefined, name: string): Member | undefined;
  /** What the statement's own `#{}` say of a path such as `order.total`. It counts where nothing else is declared. */
  typeOfPath(path: string): JavaType | undefined;
  /** Reports that two strings of no declared type were ordered as text, where as numbers they'd go the other way. */
  doubtOrder(): void;
}

export type Evaluator<T = unknown> = (scope: ExpressionContext) => T;

/** Reads a root name, with its type. Even a scope that is a bare object gives away nothing of Object.prototype. */
export function readName(scope: ExpressionContext, name: string): unknown {
  const value = scope.lookup(name) ?? null;
  if (value === null || (isInheritedName(name) && (typeof value === 'function' || name === '__proto__'))) return null;
  return typed(value, scope.typeOf(name));
}

/** `order.total`, for a chain that has only properties. */
export function pathOf(node: OgnlNode): string | undefined {
  if (node.kind !== 'chain' || node.head.kind !== 'name') return undefined;
  const names = node.steps.flatMap((step) => (step.kind === 'property' ? step.name : []));
  return names.length === node.steps.length ? [node.head.name, ...names].join('.') : undefined;
}

export function withTypeOfPath(value: unknown, path: string, scope: ExpressionContext): unknown {
  return value === null || value instanceof Typed ? value : typed(value, scope.typeOfPath(path));
}
