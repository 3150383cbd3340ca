/**
 * A Java type as a signature spells it, such as `List<T>` or `int[]`. These names stand for `Object`, and say what the
 * method does with it: it takes the `Text` of it, has it `Formatted`, compares an `Item` or a map's `Key` by `equals`,
 * or asks whether something `Sized` is empty. `S` is the object's own class, and `C` is anything with a natural order.
 */
export interface Slot {
  readonly type: string;
  readonly isNullable: boolean;
}

export interface Signature {
  /** `new` for a constructor. */
  readonly name: string;
  readonly isStatic: boolean;
  readonly parameters: readonly Slot[];
  /** The last parameter is the type of each of any number of arguments. */
  readonly isVariadic: boolean;
  readonly returns: Slot;
}

const SIGNATURE = /^(static )?([\w ]*)\((.*)\): (.+)$/;
const ALWAYS_NULLABLE = /^(?:Object|Text|Formatted|Item|Key|Sized|[TKV])$/;

export const isPrimitive = (type: string): boolean => /^[a-z]+$/.test(type);

function slotOf(text: string): Slot {
  const type = text.replace(/\?|\.\.\./g, '');
  return { type, isNullable: text.includes('?') || ALWAYS_NULLABLE.test(type) };
}

/** Reads `static parseInt valueOf(String): int`, which gives one for each name. A `?` marks what may be null. */
export function readSignatures(text: string, defaultName: string): Signature[] {
  const [, isStatic, names, list, returns] = SIGNATURE.exec(text)!;
  const parameters = (list!.match(/(?:[^,<]|<[^>]*>)+/g) ?? []).map((each) => slotOf(each.trim()));
  return (names || defaultName).split(' ').map((name) => ({
    name,
    isStatic: isStatic !== undefined || name === 'new',
    parameters,
    isVariadic: list!.endsWith('...'),
    returns: { type: returns!.replace('?', ''), isNullable: returns!.endsWith('?') },
  }));
}

export function takes({ parameters, isVariadic }: Signature, count: number): boolean {
  return isVariadic ? count >= parameters.length - 1 : count === parameters.length;
}

/** Translated code may pass more than Java does, such as the order in which to sort. */
const EXTRA: Slot = { type: 'Object', isNullable: true };

export const parameterAt = ({ parameters, isVariadic }: Signature, at: number): Slot =>
  parameters[at] ?? (isVariadic ? parameters.at(-1)! : EXTRA);
