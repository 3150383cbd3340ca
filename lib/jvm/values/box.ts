import type { JavaType } from '../types/java-type';

/**
 * A Java value that JavaScript can't tell from others, such as a BigDecimal or a double that is whole. It lives only
 * inside an evaluation: `unbox` takes the box off whatever is returned, stored or handed to the user's code.
 */
export abstract class Box {
  /** What the caller passed, if the box was made for a parameter. */
  given: unknown = undefined;
  /**
   * It came as text, and only a `jdbcType` or a type that is never given as text says that it is a number. Tests for
   * blank text take it as text, so that none drops a zero.
   */
  mayBeText = false;

  abstract get type(): JavaType;

  /** The value as JavaScript holds it. */
  abstract get plain(): unknown;

  /** Java's `toString`. */
  abstract toString(): string;
}

export function unbox(value: unknown): unknown {
  if (typeof value !== 'object') return value ?? null;
  return value instanceof Box ? (value.given ?? value.plain) : value;
}
