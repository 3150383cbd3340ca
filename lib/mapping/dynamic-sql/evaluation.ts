import { types as nodeTypes } from 'node:util';
import { BindingError, type SourceLocation } from '../../base/errors';
import { getProperty, heldValue, isInheritedName } from '../../base/support/properties';
import { isCollection, isObject, isPlainObject, isScalar, type Row } from '../../base/support/values';
import type { TimeZone } from '../../jvm/time/time-zone';
import type { PropertyReaders } from '../../jvm/types/accessors';
import { readerOf, type JavaType } from '../../jvm/types/java-type';
import type { ExpressionContext } from '../expression';
import { callGetter, declares, type Member } from '../types/member-finder';
import type { DecisionPath } from './decision-path';
import type { DeclaredTypes } from './declared-types';
import { NamedArguments } from './named-arguments';
import { BYTES_PER_VALUE, checkParameterCount } from './parameter-limit';
import type { ParameterMapping } from './parameter-mapping';
import type { PathTypes } from './path-types';
import { readStep, type PathStep } from './property-path';
import type { SqlEnvironment } from './sql-environment';

/**
 * MyBatis gives a lone value for any name, and an entity has no such property. So this name tells an id from an entity.
 */
export const ANY_NAME = '_anyName';

/** What all calls of one statement are evaluated with. */
export interface EvaluationContext {
  readonly environment: SqlEnvironment;
  readonly types: DeclaredTypes;
  readonly pathTypes: PathTypes;
  /** The class whose properties the statement's first names are, where one is declared. */
  readonly parameterClass: JavaType | undefined;
  /** Set where the method's only argument is declared as one value. */
  readonly loneValueType: JavaType | undefined;
  /** The statement's own variable that a name is a likely slip for. */
  variableMeantBy(name: string): string | undefined;
  /** Set where that class has a type handler. It says whether a plain object is one value of the class. */
  readonly isHandled: ((parameter: Row) => boolean) | undefined;
  doubtOrder(location: SourceLocation | undefined): void;
}

/** The state of one call while its statement's expressions are evaluated. */
export class Evaluation<T = unknown> implements ExpressionContext {
  /** Where the expression that is running was written. */
  location: SourceLocation | undefined = undefined;
  /** The types that the `#{}` of the running `<foreach>`, or else of the statement, give their paths. */
  pathTypes: PathTypes;
  /** The type of the value that `read` gave last. */
  typeRead: JavaType | undefined = undefined;
  /**
   * Each `<foreach>` iteration's item and index, and each `<bind>` within one, in order. Each value is followed by its
   * type.
   */
  readonly #slots: unknown[] = [];
  readonly #parameter: unknown;
  /** The parameter, unless it is one value, which answers to every name. */
  readonly #holder: object | undefined;
  readonly #plain: Row | undefined;
  /** The property readers of the parameter's shape. */
  readonly #readers: PropertyReaders | undefined;
  /** The holder has types of its own, which the statement could not know when it was linked. */
  readonly #hasOwnTypes: boolean;
  #fewestParameters = 0;
  #bindings: Map<string, { value: unknown; type: JavaType | undefined }> | undefined = undefined;

  constructor(
    parameter: unknown,
    public path: DecisionPath<T>,
    private readonly context: EvaluationContext,
  ) {
    if (isPlainObject(parameter)) {
      this.#parameter = parameter;
      if (!context.isHandled?.(parameter)) this.#holder = this.#plain = parameter;
    } else if (isScalar(parameter) || context.environment.handlers.handles(parameter as object)) {
      this.#parameter = parameter ?? null;
    } else {
      this.#parameter = this.#holder = isCollection(parameter)
        ? NamedArguments.ofCollection(parameter)
        : (parameter as object);
    }
    this.#hasOwnTypes = this.#holder !== undefined && context.types.speaksForItself(this.#holder);
    const { whole } = context.types;
    this.#readers = this.#holder && whole?.kind === 'bean' ? whole.readers : undefined;
    this.pathTypes = context.pathTypes;
  }

  get timeZone(): TimeZone {
    return this.context.environment.conversion.timeZone;
  }

  lookup(name: string): unknown {
    const bound = this.#bindings?.get(name);
    if (bound) return bound.value;
    if (name === '_parameter') return this.#parameter;
    if (name === '_databaseId') return this.context.environment.databaseId ?? null;
    const read = this.#readers?.get(name);
    if (read) return read(this.#holder);
    if (this.#plain) {
      const value = this.#plain[name];
      if (value === undefined) {
        const { parameterClass, loneValueType } = this.context;
        // A request's `{}` in place of an id would otherwise read as null, and drop the condition on it.
        if (loneValueType && name !== ANY_NAME && !(name in this.#plain))
          throw new BindingError(`The argument is declared as a ${loneValueType.name}, and it is an object.`);
        if (!parameterClass || declares(parameterClass, name)) return null;
        // All that an object inherits is a function, or the object behind `__proto__`.
      } else if (typeof value !== 'function' && (typeof value !== 'object' || !isInheritedName(name))) return value;
    }
    if (!this.#holder) return this.#ofLoneValue(name);
    return name === ANY_NAME ? null : this.#property(this.#holder, this.context.parameterClass, name);
  }

  findMember(holder: object, holderType: JavaType | undefined, name: string): Member | undefined {
    const type = holder === this.#holder ? this.context.parameterClass : holderType;
    return this.context.environment.members.find(holder, type, name, 'ognl');
  }

  /** A property as MyBatis's Reflector finds it. */
  #property(holder: object, type: JavaType | undefined, name: string): unknown {
    if (holder !== this.#plain && nodeTypes.isMap(holder)) return getProperty(holder, name);
    const value = heldValue(holder, name);
    if (value !== undefined) return value;
    const member = this.context.environment.members.find(holder, type, name, 'reflector');
    if (member?.isMethod) return callGetter(holder, member);
    if (!member && type && holder === this.#holder) this.#refuseSlipForVariable(name);
    if (!member || member.name === name) return null;
    return (readerOf(type, member.name) ?? (() => getProperty(holder, member.name)))(holder);
  }

  #refuseSlipForVariable(name: string): void {
    const meant = this.context.variableMeantBy(name);
    if (meant === undefined) return;
    const advice = `Did you mean "${meant}"? If it is a property, add it to the shape.`;
    throw new BindingError(`There is no variable or property "${name}". ${advice}`);
  }

  /** In an expression, a lone value answers to every name but those of its own properties, such as an enum's `code`. */
  #ofLoneValue(name: string): unknown {
    const value = this.#parameter;
    if (!this.#isPartOfLoneValue(name)) return value;
    const { whole } = this.context.types;
    const read = readerOf(whole, name);
    return read ? read(value) : this.#property(value as object, whole, name);
  }

  #isPartOfLoneValue(name: string): boolean {
    const value = this.#parameter;
    const { whole } = this.context.types;
    if (typeof value === 'string') return whole?.kind === 'enum' && whole.readers?.has(name) === true;
    if (isScalar(value)) return false;
    return heldValue(value as object, name) !== undefined || declares(whole, name) || !!readerOf(whole, name);
  }

  typeOf(name: string): JavaType | undefined {
    return known(this.#declaredTypeOf(name)) ?? this.typeOfPath(name);
  }

  typeOfMember(holder: object, holderType: JavaType | undefined, name: string): JavaType | undefined {
    const { types } = this.context;
    return known(holder === this.#holder ? this.#typeInHolder(name) : types.ofMember(holder, holderType, name));
  }

  typeOfPath(path: string): JavaType | undefined {
    return this.pathTypes.size === 0 ? undefined : known(this.pathTypes.get(path));
  }

  doubtOrder(): void {
    this.context.doubtOrder(this.location);
  }

  assign(name: string, value: unknown, type: JavaType | undefined): void {
    const bound = this.#bindings?.get(name);
    if (!bound) return void (this.#bindings ??= new Map()).set(name, { value: value ?? null, type });
    bound.value = value ?? null;
    bound.type = type;
  }

  forget(name: string): void {
    this.#bindings?.delete(name);
  }

  /** Counts values that the call is now sure to bind, so that too many fail early. */
  expectParameters(count: number): void {
    checkParameterCount(
      (this.#fewestParameters += count),
      this.context.environment.maxParameters,
      BYTES_PER_VALUE.inLoop,
    );
  }

  fillSlot(value: unknown, type: JavaType | undefined): void {
    this.#slots.push(value, type);
  }

  /** The value of a `#{}` whose path starts from this slot, or for -1 from the parameter. It sets `typeRead`. */
  read({ steps, type: linked }: ParameterMapping, slot: number): unknown {
    const { name } = steps[0]!;
    const isBound = slot >= 0 || this.#bindings?.has(name) === true;
    if (!isBound && !this.#holder && name !== '_databaseId') {
      this.typeRead = this.#typeOfLoneValue(name);
      return this.#parameter;
    }
    let value = slot < 0 ? this.lookup(name) : (this.#slots[2 * slot] ?? null);
    if (!isBound && steps.length === 1 && !this.#hasOwnTypes) {
      this.typeRead = linked;
      return value;
    }
    let type = slot < 0 ? this.#declaredTypeOf(name) : (this.#slots[2 * slot + 1] as JavaType | undefined);
    for (let i = 1; i < steps.length; i++) {
      const holder = value;
      const read = holder === null ? undefined : readerOf(type, steps[i]!.name);
      value = read ? read(holder) : this.#step(holder, type, steps[i]!);
      type = value === null ? undefined : this.typeOfMember(holder as object, type, steps[i]!.name);
    }
    this.typeRead = type;
    return value;
  }

  #step(holder: unknown, type: JavaType | undefined, step: PathStep): unknown {
    if (!isObject(holder)) return readStep(holder, step);
    const value = isPlainObject(holder) ? heldValue(holder, step.name) : undefined;
    if (value !== undefined) return value;
    if (isScalar(holder) || Array.isArray(holder) || nodeTypes.isMap(holder)) return readStep(holder, step);
    return this.#property(holder, holder === this.#holder ? this.context.parameterClass : type, step.name);
  }

  #declaredTypeOf(name: string): JavaType | undefined {
    const bound = this.#bindings?.get(name);
    if (bound) return bound.type;
    if (name === '_databaseId') return undefined;
    const { whole } = this.context.types;
    if (this.#holder) return name === '_parameter' ? whole : this.#typeInHolder(name);
    if (!this.#isPartOfLoneValue(name)) return this.#typeOfLoneValue(name);
    return this.context.types.ofMember(this.#parameter, whole, name);
  }

  #typeOfLoneValue(name: string): JavaType | undefined {
    const { whole } = this.context.types;
    if (whole?.kind === 'scalar' || whole?.kind === 'enum') return whole;
    if (this.context.isHandled && !isScalar(this.#parameter)) return whole;
    // A lone value may also stand for the one property that the statement reads.
    return this.context.types.ofName(name);
  }

  #typeInHolder(name: string): JavaType | undefined {
    const { types } = this.context;
    return (this.#hasOwnTypes ? types.ofOwnMember(this.#holder!, name) : undefined) ?? types.ofName(name);
  }
}

/** `Object` says nothing. */
function known(type: JavaType | undefined): JavaType | undefined {
  return type?.kind === 'scalar' && type.scalar === 'any' ? undefined : type;
}
