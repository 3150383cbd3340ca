import { types } from 'node:util';
import { BindingError } from '../../base/errors';
import { isInheritedName } from '../../base/support/properties';
import { isSlipFor } from '../../base/support/slips';
import { didYouMean } from '../../base/support/suggest';
import { isPlainObject, type Row } from '../../base/support/values';
import type { BeanType, JavaType, Shape } from '../../jvm/types/java-type';
import { completeClassOf } from './complete-classes';
import type { PropertyNames } from './property-names';
import type { TypeRegistry } from './type-registry';

/**
 * Java has three ways to find a name. MyBatis's Reflector serves `#{}` and an expression's first name, and takes a
 * field, `getName()` or `isName()`. After a dot, OGNL also takes `hasName()` and `name()`, all in any capitals.
 * A key is set through a field or a setter.
 */
export type NameRules = 'reflector' | 'ognl' | 'setter';

/** What a name stands for. */
export interface Member {
  readonly name: string;
  readonly isMethod: boolean;
}

const property = (name: string): Member => ({ name, isMethod: false });
const capitalize = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** As JavaBeans has it: the property of `getName` is `name`, and that of `getURL` is `URL`. */
const decapitalize = (name: string): string =>
  /^.\p{Lu}/u.test(name) ? name : name.charAt(0).toLowerCase() + name.slice(1);

const MAX_UNLISTED = 1000;
const GETTER = /^(?:get|is|has)(\P{Ll}.*)$/u;

/** Whether a type says that its objects are beans. One of which only the name is known may be a Map. */
export function isDescribedBean(type: JavaType | undefined): type is BeanType {
  return type?.kind === 'bean' && (type.shape?.properties !== undefined || type.class !== undefined);
}

export function declares(type: JavaType | undefined, name: string): boolean {
  const properties = type?.kind === 'bean' || type?.kind === 'enum' ? type.shape?.properties : undefined;
  return properties !== undefined && Object.hasOwn(properties, name);
}

export function callGetter(holder: object, { name }: Member): unknown {
  return Reflect.apply((holder as Row)[name] as () => unknown, holder, []) ?? null;
}

/** Works out what a statement means by a name under which an object holds no value. */
export class MemberFinder {
  constructor(
    private readonly registry: TypeRegistry,
    private readonly propertyNames: PropertyNames,
  ) {}

  /** Undefined where the name may be that of a property which the object leaves out. Throws where it can't be. */
  find(holder: object, declared: JavaType | undefined, name: string, rules: NameRules): Member | undefined {
    const isPlain = isPlainObject(holder);
    if (!isPlain && types.isPromise(holder))
      throw new BindingError(`Can't read "${name}" of a Promise. Await the lazy property first.`);
    const type = (isPlain ? undefined : this.registry.typeOfInstance(holder)) ?? declared;
    const has = isInheritedName(name) ? Object.hasOwn(holder, name) : name in holder;
    const isFunction = has && rules !== 'setter' && typeof (holder as Row)[name] === 'function';
    if (has && !isFunction) return property(name);
    const isDeclared = declares(type, name) || declares(declared, name);
    if (isPlain && isDeclared && !isFunction) return property(name);

    const bean = isDescribedBean(type) ? type : undefined;
    if (isPlain && bean && !isFunction && this.#isLeftOut(holder, bean, name)) return undefined;
    const mayBeMap = isPlain && !bean;
    const found =
      (mayBeMap && !isFunction ? undefined : methodFor(holder, name, rules)) ??
      (isDeclared || isFunction || rules === 'setter' ? undefined : otherNameOf(holder, bean, name, rules, mayBeMap));
    if (found) return found;
    if (isFunction) {
      throw new BindingError(`"${name}" is a function here, and no property. Pass its result, or call it in a <bind>.`);
    }
    if (isDeclared) return property(name);
    if (!mayBeMap) this.#refuseUnknown(holder, bean, name);
    return undefined;
  }

  /** The names that each shape has no word on, and that no declared name is near. */
  readonly #unlisted = new Map<BeanType, Map<string, boolean>>();

  /** The short way for a property that a partial shape omits: only the object's own keys are left to compare. */
  #isLeftOut(holder: Row, type: BeanType, name: string): boolean {
    let names = this.#unlisted.get(type);
    if (!names) this.#unlisted.set(type, (names = new Map<string, boolean>()));
    let isUnlisted = names.get(name);
    if (isUnlisted === undefined) {
      const isNear = (each: string): boolean => isSlipFor(name, each);
      const isOtherName = (rules: NameRules): boolean => otherNameOf({}, type, name, rules, false) !== undefined;
      isUnlisted =
        !type.shape?.complete &&
        !GETTER.test(name) &&
        !namesIn(type.shape).some(isNear) &&
        !isOtherName('ognl') &&
        !isOtherName('reflector');
      // A name in brackets may come from a request.
      if (names.size < MAX_UNLISTED) names.set(name, isUnlisted);
    }
    if (!isUnlisted) return false;
    for (const key in holder) if (isSlipFor(name, key) || GETTER.test(key)) return false;
    return true;
  }

  /** Whether the class's shape, or that of a subclass, has the property. */
  #mayHave(type: BeanType, name: string): boolean {
    const { properties = {}, subclassProperties = [] } = type.shape ?? {};
    if (Object.hasOwn(properties, name) || subclassProperties.includes(name)) return true;
    return this.#ofSubclasses(type).has(name);
  }

  readonly #subclassNames = new Map<BeanType, ReadonlySet<string>>();

  /** A shape lists what its class inherits too, so a subclass is one that has all of another's properties. */
  #ofSubclasses(type: BeanType): ReadonlySet<string> {
    let names = this.#subclassNames.get(type);
    if (!names) {
      const own = Object.keys(type.shape?.properties ?? {});
      const isSubclass = ({ properties = {} }: Shape): boolean =>
        own.length > 0 && own.every((each) => Object.hasOwn(properties, each));
      // A complete shape lists its subclasses' names, and another such class may have its properties by chance.
      const shapes = this.registry.shapes.filter(
        (each) => !(each.complete && type.shape?.complete) && isSubclass(each),
      );
      this.#subclassNames.set(type, (names = new Set(shapes.flatMap(namesIn))));
    }
    return names;
  }

  #refuseUnknown(holder: object, type: BeanType | undefined, name: string): void {
    if (type && this.#mayHave(type, name)) return;
    const library = completeClassOf(holder);
    const [listed, keys] = [namesIn(type?.shape), Object.keys(holder)];
    const known = [...listed, ...keys, ...inheritedBy(holder).properties];
    const refuse = (advice: string): never => {
      const owner =
        library?.about.label ?? type?.name ?? (Reflect.getPrototypeOf(holder)?.constructor?.name || 'The object');
      throw new BindingError(`${owner} has no property "${name}".${advice}`);
    };
    if (library && !type?.shape?.open) {
      // A Java class that extends Page becomes an open shape, whose objects are plain Pages with more properties.
      if (this.registry.shapes.some(({ open, properties = {} }) => open && Object.hasOwn(properties, name))) return;
      const { isWhole } = library;
      const { javaOnly } = library.about;
      if (isWhole || javaOnly) {
        const likely = didYouMean(GETTER.exec(name)?.[1] ?? name, known);
        if (isWhole || likely || javaOnly?.includes(name)) refuse(likely);
      }
    }
    // Java does not hold a call to its `parameterType`, so an object with none of those properties is of another class.
    if (type?.shape?.complete && (keys.length === 0 || keys.some((key) => this.#mayHave(type, key)))) {
      refuse(didYouMean(name, known) || ' Correct the name, or add it to the shape.');
    }
    const bare = /^get\p{Lu}/u.test(name) ? decapitalize(name.slice(3)) : name;
    const meant = known.find((each) => isSlipFor(bare, each) || each === bare) ?? flagMeantBy(name, type?.shape);
    if (meant !== undefined && !(type && this.propertyNames.isMapped(type, name))) {
      refuse(` Did you mean "${meant}"? If it has both, add "${name}" to its shape.`);
    }
  }
}

/** `deleted` and `isDeleted` are two spellings of one flag. Beside a `parent` that is no flag, `isParent` is its own. */
function flagMeantBy(name: string, shape: Shape | undefined): string | undefined {
  if (!/^is\p{Lu}/u.test(name)) return undefined;
  const flag = decapitalize(name.slice(2));
  return /boolean$/i.test(String(shape?.properties?.[flag])) ? flag : undefined;
}

const listedNames = new WeakMap<Shape, readonly string[]>();

function namesIn(shape: Shape | undefined): readonly string[] {
  if (!shape) return [];
  let names = listedNames.get(shape);
  if (!names)
    listedNames.set(shape, (names = Object.keys({ ...shape.properties, ...shape.getters, ...shape.defaults })));
  return names;
}

function methodFor(holder: object, name: string, rules: NameRules): Member | undefined {
  const suffix = capitalize(name);
  const isMethod = (each: string): boolean => !isInheritedName(each) && typeof (holder as Row)[each] === 'function';
  if (rules === 'setter') return isMethod(`set${suffix}`) ? property(name) : undefined;
  const isReadable = (each: string): boolean => isMethod(each) && isGetter(holder, each);
  let found = [`get${suffix}`, `is${suffix}`].find(isReadable);
  if (found === undefined && rules === 'ognl') {
    const wanted = ['', 'get', 'is', 'has'].map((prefix) => prefix + name.toLowerCase());
    found = [name, ...inheritedBy(holder).methods, ...Object.keys(holder)].find(
      (each) => wanted.includes(each.toLowerCase()) && isReadable(each),
    );
  }
  return found === undefined ? undefined : { name: found, isMethod: true };
}

function isGetter(holder: object, name: string): boolean {
  const method = (holder as Row)[name] as () => unknown;
  if (method.length > 0 || name.startsWith('set') || types.isAsyncFunction(method)) return false;
  if (GETTER.test(name)) return true;
  const library = completeClassOf(holder);
  return !library || !(name in library.prototype) || library.about.readableMethods?.includes(name) === true;
}

/** The property whose usual getter Java would find under this name. */
function otherNameOf(
  holder: object,
  type: BeanType | undefined,
  name: string,
  rules: NameRules,
  mayBeMap: boolean,
): Member | undefined {
  if (rules === 'ognl') {
    const [, prefix, rest] = /^(get|is)(\P{Ll}.*)$/u.exec(name) ?? [];
    const spellings = rest && (prefix === 'get' || !mayBeMap) ? [rest[0]!.toLowerCase() + rest.slice(1), rest] : [];
    const own = spellings.find((each) => each in holder && !isInheritedName(each));
    if (own !== undefined && typeof (holder as Row)[own] !== 'function') return property(own);
  }
  // Only a declared name is matched in any capitals. A request's own `ROLE` must not pass for the `role` that was taken out.
  const found = type?.shape && otherNamesIn(type.shape)[rules === 'ognl' ? 'ognl' : 'reflector'];
  const other = found?.get(rules === 'ognl' ? name.toLowerCase() : name);
  return other === undefined ? undefined : property(other);
}

type OtherNames = Readonly<Record<'reflector' | 'ognl', ReadonlyMap<string, string>>>;
const otherNames = new WeakMap<Shape, OtherNames>();

/** The other names that Java reads a shape's properties by. OGNL's are in lower case. */
function otherNamesIn(shape: Shape): OtherNames {
  let names = otherNames.get(shape);
  if (names) return names;
  const [reflector, ognl] = [new Map<string, string>(), new Map<string, string>()];
  for (const name of [...namesIn(shape), ...(shape.subclassProperties ?? [])]) {
    const type = shape.properties?.[name] ?? '';
    const isFlag = type === 'boolean' && /^is\p{Lu}/u.test(name);
    const suffix = isFlag ? name.slice(2) : capitalize(name);
    reflector.set(decapitalize(suffix), name);
    const prefixes = /boolean$/i.test(type) ? ['', 'get', 'is'] : ['', 'get'];
    for (const prefix of prefixes) ognl.set((prefix + suffix).toLowerCase(), name);
  }
  for (const name of [...namesIn(shape), ...(shape.subclassProperties ?? [])]) ognl.set(name.toLowerCase(), name);
  otherNames.set(shape, (names = { reflector, ognl }));
  return names;
}

/** An object's own keys, and the properties that its class gives it. */
export function propertyNamesOfInstance(holder: object): string[] {
  return [...Object.keys(holder), ...inheritedBy(holder).properties];
}

interface Inherited {
  readonly methods: readonly string[];
  /** Those of its accessors and its getter methods. */
  readonly properties: readonly string[];
}

const inherited = new WeakMap<object, Inherited>();

function inheritedBy(holder: object): Inherited {
  const prototype = Reflect.getPrototypeOf(holder) ?? Object.prototype;
  let found = inherited.get(prototype);
  if (found) return found;
  const [methods, properties]: [string[], string[]] = [[], []];
  for (let level = prototype; Reflect.getPrototypeOf(level); level = Reflect.getPrototypeOf(level)!) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      (typeof value === 'function' ? methods : properties).push(name);
      const suffix = typeof value === 'function' && /^(?:get|is)(\P{Ll}.*)$/u.exec(name)?.[1];
      if (suffix) properties.push(decapitalize(suffix));
    }
  }
  inherited.set(prototype, (found = { methods, properties }));
  return found;
}
