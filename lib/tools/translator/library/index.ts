import { LIBRARY } from '../../../jvm/library';
import { Unsupported } from '../../java-reader/body/tokens';
import { OBJECT, type Type } from '../../java-reader/types';
import { present, runtime, sure, type Value } from '../code';
import type { Candidate } from '../invoke';
import { isUnknown, KNOWN_TYPES, knownName, substitute } from '../known-types';
import type { MethodContext } from '../method-context';
import type { Types } from '../types';
import { COLLECTIONS } from './collections';
import { constantOf } from './constants';
import { HELPERS } from './helpers';
import { JSON_CLASSES } from './json';
import { MAPPERS } from './mappers';
import { COMPARATORS } from './order';
import { entryOf } from './shared';
import { entriesOf, fill, type LibraryCall, type LibraryEntry } from './table';
import { TEXT } from './text';
import { WRAPPERS } from './wrappers';

const TABLES = new Map<string, Map<string, LibraryEntry[]>>();

for (const [owners, methods] of [TEXT, COLLECTIONS, COMPARATORS, HELPERS, WRAPPERS, MAPPERS].flatMap((each) =>
  Object.entries(each),
)) {
  const entries = Object.entries(methods).flatMap(([signature, writer]) => entriesOf(signature, writer));
  for (const owner of owners.split(/\s+/).map((name) => knownName(name) ?? name)) {
    const table = TABLES.get(owner) ?? new Map<string, LibraryEntry[]>();
    for (const [name, entry] of entries) table.set(name, [...(table.get(name) ?? []), entry]);
    TABLES.set(owner, table);
  }
}

// Where the translator has its own way to write a method, that comes first, and wins over one that is alike.
for (const [owner, shared] of LIBRARY) {
  const table = TABLES.get(owner) ?? new Map<string, LibraryEntry[]>();
  for (const overload of shared.overloads()) {
    const entry = entryOf(overload, shared);
    if (entry) table.set(overload.name, [...(table.get(overload.name) ?? []), entry]);
  }
  if (table.size > 0 || shared.fields.size > 0) TABLES.set(owner, table);
}

const VIEWS = /^(keySet|values|entrySet|subList)$/;
const RESIZES = /^(add|addAll|clear|remove|removeAll|retainAll|removeIf)$/;
const REORDERS = /^(set|sort|reverse|swap|replaceAll)$/;
const CHANGES_MAP = /^(put|putAll|putIfAbsent|remove|clear|merge|compute\w*)$/;
const LOCKED =
  /^(of|copyOf|toList|collect\$toUnmodifiable\w+|empty(List|Set|Map)|singleton\w*|nCopies|unmodifiable\w+)$/;

export const isLibraryClass = (name: string): boolean =>
  TABLES.has(name) || name === knownName('DbType') || JSON_CLASSES.test(name);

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

function checkChange(name: string, changed: Value, scope: MethodContext): void {
  const [{ view, locks, code }, isMap] = [changed, scope.kind(changed) === 'map'];
  const isResized = RESIZES.test(name) || CHANGES_MAP.test(name);
  if (!isResized && !REORDERS.test(name)) return;
  if (locks === 'anything' || (locks && isResized))
    throw new Unsupported(`${name} on a collection that Java would not let change`);
  for (const { origin } of scope.variables.values()) if (origin?.code === code) origin.hasChanged = true;
  if (view === 'copy' || (view === 'fixed' && RESIZES.test(name)))
    throw new Unsupported(`${name} on a view of a map, a list or an array`);
  if (!isMap) scope.effects.traits.add('changesCollection');
}

function locksOf({ name, self, returns }: LibraryCall, { types }: MethodContext): Value['locks'] {
  if (name === 'iterator') return self.locks;
  if (
    !self.type.name.startsWith('java.util.') ||
    self.type.name.endsWith('EnumSet') ||
    !/^(list|set|map)$/.test(types.kind(returns))
  )
    return undefined;
  // An empty or single list may be sorted.
  return name === 'asList' || /^(empty|singleton)/.test(name) ? 'size' : LOCKED.test(name) ? 'anything' : undefined;
}

function lazyStep({ name, self, values }: LibraryCall, scope: MethodContext): string | undefined {
  if (scope.kind(self) !== 'stream' || !/^(filter|map|mapTo\w+)$/.test(name)) return undefined;
  return `${runtime(name === 'filter' ? 'filtering' : 'mapping')}(${self.lazy ?? present(self)}, ${present(values[0]!)})`;
}

function candidateOf(entry: LibraryEntry, name: string, given: ReadonlyMap<string, Type>, self: Value): Candidate {
  const { writer, mayBeNull } = entry;
  return {
    parameters: entry.parameters.map((each) => substitute(each, given)),
    isVariadic: entry.isVariadic,
    returns: substitute(entry.returns, given),
    apply(chosen, scope) {
      const call = { ...chosen, name, self };
      const changed = entry.isStatic ? call.values[0] : self;
      const isIterator = self.type.name === 'java.util.Iterator';
      if (changed && (isIterator || /^(list|set|collection|map)$/.test(scope.kind(changed))))
        checkChange(name, changed, scope);
      if (self.mayHaveExponent && (/^(scale|precision)$/.test(name) || (name === 'divide' && call.values.length === 2)))
        throw new Unsupported(`${name} of a BigDecimal whose scale may be negative`);
      entry.check?.(call, scope);
      const view = VIEWS.test(name) && !entry.isStatic ? 'copy' : name === 'asList' && !call.rest ? 'fixed' : undefined;
      const written = typeof writer === 'function' ? writer(call, scope) : writer;
      if (typeof written !== 'string' && 'code' in written) return written;
      // A function gives finished code, in which `$` and `@` mean nothing.
      const [template, statement] = [written].flat();
      const isOptional = scope.types.kind(call.returns) === 'optional';
      return {
        code: typeof writer === 'function' ? template! : fill(template!, call, scope),
        statement: statement && fill(statement, call, scope),
        type: call.returns,
        view: name === 'iterator' ? self.view : view,
        origin: view === 'copy' ? { code: self.code, hasChanged: false } : undefined,
        locks: locksOf(call, scope),
        lazy: lazyStep(call, scope),
        mayHaveExponent:
          /^(stripTrailingZeros|valueOf)$/.test(name) && call.values.every((each) => scope.kind(each) === 'double'),
        absent: isOptional ? 'undefined' : mayBeNull ? 'null' : undefined,
        isSure: !mayBeNull && !isOptional && (!/^\?[^S]/.test(entry.returns.name) || entry.returns.dimensions > 0),
        isWide: isUnknown(entry.returns) && [self, ...call.values].some(({ isWide }) => isWide),
        needsType: /^(\[\]|\{\}|null|\$1)$/.test(template!) && (template !== '$1' || call.values[0]!.needsType),
      };
    },
  };
}
