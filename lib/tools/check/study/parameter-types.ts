import { BindingError } from '../../../base/errors';
import { isObject } from '../../../base/support/values';
import { hasExactShape, isCollectionType, type JavaType } from '../../../jvm/types/java-type';
import type { MethodDeclaration } from '../../../mapping/annotations/declarations';
import { COLLECTION_NAMES } from '../../../mapping/dynamic-sql/named-arguments';
import type { Statement } from '../../../mapping/mapper/statement';
import { isDescribedBean, type Member, type MemberFinder, type NameRules } from '../../../mapping/types/member-finder';
import type { Environment } from '../../../runtime/config/create-environment';
import { ELEMENT } from './expressions';

/** A name that is known not to exist. */
export interface Absence {
  readonly name: string;
  readonly owner: string;
  readonly known: readonly string[];
  /** The owner is the mapper's method, and not a class. */
  readonly isArgument?: boolean;
  /** The class is known in full, so a call that reads the name fails. */
  readonly isCertain?: boolean | undefined;
}

export interface Lookup {
  readonly type?: JavaType | undefined;
  readonly absent?: Absence;
}

/** What a call would find under a name, in an object that was given no values. */
export function tryName(
  blank: object,
  type: JavaType | undefined,
  name: string,
  rules: NameRules,
  members: MemberFinder,
): { member?: Member | undefined; isRefused: boolean } {
  try {
    return { member: members.find(blank, type, name, rules), isRefused: false };
  } catch (error) {
    if (!(error instanceof BindingError)) throw error;
    return { isRefused: true };
  }
}

/** What the shapes, `parameterType` and the mapper's method say about a statement's parameter. */
export class ParameterTypes {
  /** The method's arguments, when they go by name. `parameterType` then means nothing, as in Java. */
  readonly named: ReadonlyMap<string, JavaType | undefined> | undefined;
  readonly whole: JavaType | undefined;
  /** Nothing but `parameterType` says what the parameter is, and Java does not hold a call to that. */
  readonly isOnlyStated: boolean;
  readonly #types: Environment['types'];
  readonly #members: MemberFinder;
  /** Its class has a type handler, so it answers to every name. */
  readonly #isOneValue: boolean;
  readonly #argumentTypes: readonly (JavaType | undefined)[];

  constructor(
    { parameterType }: Statement,
    method: MethodDeclaration | undefined,
    { types, members, handlers }: Environment,
  ) {
    const params = method?.params ?? [];
    this.#types = types;
    this.#members = members;
    this.#argumentTypes = params.map((param) => (isObject(param) ? types.resolve(param.type) : undefined));
    const names = params.map((param) => (isObject(param) ? param.name : (param ?? undefined)));
    const byName = names.length > 1 || names[0] !== undefined;
    const entries = names.map((name, i) => [name ?? `param${i + 1}`, this.#argumentTypes[i]] as const);
    this.named = byName ? new Map(entries) : undefined;
    this.whole = byName ? undefined : (this.#argumentTypes[0] ?? parameterType);
    this.#isOneValue = this.whole !== undefined && handlers.forType(this.whole, undefined) !== undefined;
    this.isOnlyStated = !byName && this.#argumentTypes[0] === undefined;
  }

  /** `rules` are those of the steps after the first. */
  at(path: readonly string[], rules: NameRules = 'ognl'): Lookup {
    const [first, ...rest] = path;
    const { named, whole } = this;
    if (first === undefined) return { type: whole };
    if (named) {
      if (named.has(first)) return this.#follow(named.get(first), rest, rules);
      const [, word, number] = /^(param|arg|)(\d+)$/.exec(first) ?? [];
      const isAlone = named.size === 1 && COLLECTION_NAMES.includes(first);
      const position = isAlone ? 0 : Number(number) - (word === 'param' ? 1 : 0);
      if (position in this.#argumentTypes) return this.#follow(this.#argumentTypes[position], rest, rules);
      return { absent: { name: first, owner: "The mapper's method", known: [...named.keys()], isArgument: true } };
    }
    // For a collection, `parameterType` often names the type of its elements.
    if ((COLLECTION_NAMES.includes(first) || first === ELEMENT) && !this.#types.propertyType(whole, first)) {
      const list: JavaType = isCollectionType(whole) ? whole : { kind: 'list', name: 'list', element: whole };
      return this.#follow(list, first === ELEMENT ? path : rest, rules);
    }
    if (whole?.kind !== 'bean' || this.#isOneValue) return {};
    const { type, absent } = this.#follow(whole, [first], rules === 'ognl' ? 'reflector' : rules);
    return absent ? { absent } : this.#follow(type, rest, rules);
  }

  #follow(start: JavaType | undefined, path: readonly string[], rules: NameRules): Lookup {
    let type = start;
    for (const name of path) {
      if (name === ELEMENT) {
        type = isCollectionType(type) ? type.element : undefined;
        continue;
      }
      const next = this.#types.propertyType(type, name);
      if (next || !isDescribedBean(type)) {
        type = next;
        continue;
      }
      const { member, isRefused } = tryName(
        Object.create((type.class ?? Object).prototype as object) as object,
        type,
        name,
        rules,
        this.#members,
      );
      const { properties, complete, subclassProperties } = type.shape ?? {};
      if (!member && properties && (isRefused || hasExactShape(type)) && !subclassProperties?.includes(name)) {
        return { absent: { name, owner: type.name, known: Object.keys(properties), isCertain: isRefused && complete } };
      }
      type = member && this.#types.propertyType(type, member.name);
    }
    return { type };
  }
}
