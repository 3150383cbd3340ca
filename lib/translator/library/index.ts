import { Unsupported } from '../../java/body/tokens';
import { OBJECT, type Type } from '../../java/types';
import { sure, type Value } from '../code';
import type { Candidate } from '../invoke';
import { isUnknown, KNOWN_TYPES, knownName, substitute } from '../known-types';
import type { Types } from '../types';
import { COLLECTIONS } from './collections';
import { CONSTANTS, constantOf } from './constants';
import { HELPERS } from './helpers';
import { JSON_CLASSES } from './json';
import { MAPPERS } from './mappers';
import { NUMBERS } from './numbers';
import { entriesOf, fill, type Entry } from './table';
import { TEXT } from './text';
import { TIME } from './time';
import { WRAPPERS } from './wrappers';

const TABLES = new Map<string, Map<string, Entry[]>>();

for (const [owners, methods] of [TEXT, NUMBERS, TIME, COLLECTIONS, HELPERS, WRAPPERS, MAPPERS].flatMap((each) =>
  Object.entries(each),
)) {
  const entries = Object.entries(methods).flatMap(([signature, writer]) => entriesOf(signature, writer));
  for (const owner of owners.split(/\s+/).map((name) => knownName(name) ?? name)) {
    const table = TABLES.get(owner) ?? new Map<string, Entry[]>();
    for (const [name, entry] of entries) table.set(name, [...(table.get(name) ?? []), entry]);
    TABLES.set(owner, table);
  }
}

const VIEWS = /^(keySet|values|entrySet|subList)$/;
const CHANGES = /^(add|addAll|set|sort|clear|removeIf)$/;

export const isLibraryClass = (name: string): boolean =>
  TABLES.has(name) || CONSTANTS.has(name) || JSON_CLASSES.test(name);

export const libraryConstant = constantOf;

/** Whether a library's class that a type extends has a method of this name. */
export function libraryHas(type: Type, name: string, types: Types): boolean {
  return types.line(type).some((each) => TABLES.get(each.type.name)?.has(name));
}

/**
 * The library's methods that a call may mean. `instance` is the type of the object, or of what `new` makes, where that
 * is known. Without it there are only static methods and constructors.
 */
export function libraryCandidates(
  type: Type,
  name: string,
  types: Types,
  instance: Type | undefined,
  receiver?: { readonly value?: Value | undefined; readonly isSuper?: boolean | undefined },
): Candidate[] {
  const line =
    name === 'new' ? [type] : [...types.line(type).map((each) => each.type), ...(type.dimensions > 0 ? [] : [OBJECT])];
  return line.flatMap((owner) => {
    const variables = KNOWN_TYPES.get(owner.name)?.type;
    const given = new Map(instance && variables?.arguments.map((each, i) => [each.name, owner.arguments[i] ?? OBJECT]));
    given.set('?S', (receiver?.value?.type ?? instance ?? variables)!);
    const entries = TABLES.get(owner.name)?.get(name) ?? [];
    const self = receiver?.value ?? sure('', type);
    return entries
      .filter(({ isStatic }) => isStatic || instance !== undefined || name === 'new')
      .map((entry) =>
        candidateOf(
          entry,
          name,
          entry.isStatic ? new Map() : given,
          receiver?.isSuper ? { ...self, code: 'super' } : self,
        ),
      );
  });
}

function candidateOf(entry: Entry, name: string, given: ReadonlyMap<string, Type>, self: Value): Candidate {
  const { writer, mayBeNull } = entry;
  return {
    parameters: entry.parameters.map((each) => substitute(each, given)),
    isVariadic: entry.isVariadic,
    returns: substitute(entry.returns, given),
    apply(chosen, scope) {
      const call = { ...chosen, name, self };
      if (self.isView && CHANGES.test(name)) throw new Unsupported(`${name} on a view of a map or a list`);
      const isView = VIEWS.test(name) && !entry.isStatic;
      const written = typeof writer === 'function' ? writer(call, scope) : writer;
      if (typeof written !== 'string' && 'code' in written) return written;
      // A function gives finished code, in which `$` and `@` mean nothing.
      const [template, statement] = [written].flat();
      const isOptional = scope.types.kind(call.returns) === 'optional';
      return {
        code: typeof writer === 'function' ? template! : fill(template!, call, scope),
        statement: statement && fill(statement, call, scope),
        type: call.returns,
        isView,
        absent: isOptional ? 'undefined' : mayBeNull ? 'null' : undefined,
        isSure: !mayBeNull && !isOptional && (!/^\?[^S]/.test(entry.returns.name) || entry.returns.dimensions > 0),
        isWide: isUnknown(entry.returns) && [self, ...call.values].some(({ isWide }) => isWide),
        needsType: /^(\[\]|\{\}|null|\$1)$/.test(template!) && (template !== '$1' || call.values[0]!.needsType),
      };
    },
  };
}
