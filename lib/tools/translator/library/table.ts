import { Tokens } from '../../java-reader/body/tokens';
import type { Type } from '../../java-reader/types';
import { demanded, present, runtime, type Value } from '../code';
import { awaited, checkPrintable, fit, plus, textOf } from '../convert';
import type { Call } from '../invoke';
import { typeOf } from '../known-types';
import type { MethodContext } from '../method-context';

export interface LibraryCall extends Call {
  readonly name: string;
  /** A static method has none. */
  readonly self: Value;
}

/**
 * What a method becomes. In a template, `$0` is the object, `$1` the first argument, `$R` the result's type, `$E` that of
 * its items, `$name` the method's name, `@name` an export of `batisjs/java` and `@@Name` one of `batisjs/plus`. After an argument may come
 *
 * - `!`: the compiler is told that it is not null
 * - `|sure`: null fails
 * - `|null`: undefined becomes null
 * - `|text`: its text
 * - `|texts`: it holds items whose text will be taken
 * - `|lazy`: it is a stream, of which only the first items may be needed
 * - `|item`: it is stored in the object
 *
 * Of a pair of templates, the second is for where the result is not used.
 */
export type CallTemplate =
  string | readonly [string, string] | ((call: LibraryCall, scope: MethodContext) => string | Value);

/**
 * A class's methods, by signatures such as `static isBlank isEmpty(String): boolean`, which may have several names. A
 * result with `?` may be null. `S` is the object's own type, and `new` the constructor.
 */
export type Methods = Readonly<Record<string, CallTemplate>>;

/** Methods by the names of their classes. Classes that share them have spaces between them. */
export type Library = Readonly<Record<string, Methods>>;

export interface LibraryEntry {
  readonly isStatic: boolean;
  readonly parameters: readonly Type[];
  readonly isVariadic: boolean;
  readonly returns: Type;
  readonly mayBeNull: boolean;
  /** Throws for arguments that can't be translated. */
  readonly check?: (call: LibraryCall, scope: MethodContext) => void;
  readonly writer: CallTemplate;
}

/** The entries of one signature, by name. */
export function entriesOf(signature: string, writer: CallTemplate): [string, LibraryEntry][] {
  const [, isStatic, names = '', list = '', returns = '', mark] = /^(static )?([^(]+)\((.*)\): (.*?)(\?)?$/.exec(
    signature,
  )!;
  const tokens = new Tokens(list.replace('...', '[]'));
  const parameters: Type[] = [];
  for (let from = 0; tokens.type(); tokens.take(','), from = tokens.at) {
    const count = tokens.at - from;
    parameters.push(typeOf(Array.from({ length: count }, (_, i) => tokens.peek(i - count)).join(' ')));
  }
  const entry = {
    isStatic: Boolean(isStatic),
    parameters,
    isVariadic: list.endsWith('...'),
    returns: typeOf(returns),
    mayBeNull: Boolean(mark),
    writer,
  };
  return names.split(' ').map((name) => [name, entry]);
}

const PLACEHOLDER = /(\.\.\.)?\$(\d)(!(?!=)|\|[a-z]+|(?=[.[(]))?|\$[RE]|\$name|@@?\w+/g;

export function fill(template: string, call: LibraryCall, scope: MethodContext): string {
  const { self, values, parameters, rest, returns } = call;
  const code = template.replace(
    PLACEHOLDER,
    (match, spread: string | undefined, digit: string | undefined, form: string | undefined, at: number) => {
      if (match === '$R') return scope.text(returns);
      if (match === '$E') return scope.text(returns.arguments[0]!);
      if (match === '$name') return call.name;
      if (digit === undefined) return match.startsWith('@@') ? plus(match.slice(2)) : runtime(match.slice(1));
      const index = Number(digit) - 1;
      const value = values[index] ?? self;
      const dots = spread ?? '';
      if (form === '|text') return textOf(value, scope).code;
      if (form === '|lazy') return value.lazy ?? present(value);
      if (form === '|sure') return demanded(value);
      if (form === '|null') return value.absent === 'undefined' ? `(${value.code} ?? null)` : value.code;
      if (form === '|item')
        return (
          dots +
          fit(value, parameters[index]!, { side: self.isWide ? 'in' : 'out', takes: 'null' }, scope) +
          (value.absent ? '!' : '')
        );
      const isRest = rest !== undefined && index === values.length - 1;
      if (form === '|texts')
        for (const type of isRest ? rest.map((each) => each.type) : [scope.types.element(value.type)!])
          checkPrintable(type, scope);
      if (spread && isRest) return value.code.slice(1, -1);
      const isRead = spread !== undefined || form === '!' || /[.[(]/.test(template[at + match.length] ?? '');
      return dots + (isRead ? present(value) : value.code);
    },
  );
  return code.startsWith('await ') ? awaited(code.slice(6), scope) : `(${code})`;
}
