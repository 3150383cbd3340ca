import { randomUUID } from 'node:crypto';
import { BindingError } from '../../../base/errors';
import { takeBackUnstored } from '../../../base/support/missed-versions';
import { setProperty } from '../../../base/support/properties';
import { assign, type Assignment } from '../../../base/support/undo-log';
import { describeValue, type Row } from '../../../base/support/values';
import { EarlyFills } from '../../../mapping/dynamic-sql/early-fills';
import type { LinkEnvironment } from '../../../mapping/mapper/link/link-environment';
import { asLong, exactInteger } from '../../../mapping/types/whole-numbers';
import type { PlusOptions } from '../../../runtime/config/plus-options';
import { snowflakeFor, type Snowflake } from '../ids/snowflake';
import { raised } from '../plugins/versions';
import { EarlyFill } from './early-fill';
import { isBlank, isText, type Entity, type Key } from './entity';

/** Gives the entities that are being written their ids and fills. */
export class Completer {
  #snowflake: Snowflake | undefined;

  constructor(
    private readonly options: PlusOptions,
    private readonly environment: LinkEnvironment,
  ) {}

  complete(object: object, entity: Entity, kind: 'insert' | 'update', statement: string): void {
    const earlyFills = EarlyFills.current;
    if (earlyFills?.isAhead) return this.fillEarly(earlyFills, object, entity, kind, statement);
    const { key } = entity;
    // An update that found no row may be followed by an insert, whose row must have the version that is checked next.
    if (kind === 'insert' && entity.version) takeBackUnstored(object);
    const early = earlyFills?.take(statement, object) as EarlyFill | undefined;
    if (kind === 'insert' && needsId(object, key))
      giveUntilUndone(object, key.property, early?.id ?? this.#nextId(object, entity, key), 'key');
    if (early) early.applyTo(object as Row);
    else this.#fill(object, entity, kind, statement);
  }

  /** Runs the entity's fill now, for `complete` to apply. */
  fillEarly(
    earlyFills: EarlyFills,
    object: object,
    entity: Entity,
    kind: 'insert' | 'update',
    statement: string,
  ): void {
    if (!this.options.fill?.[kind] || !entity.hasFills[kind]) return;
    const { key, version, fields } = entity;
    const show = (early: EarlyFill): void => {
      if (kind === 'insert' && needsId(object, key))
        give(object, key.property, (early.id = this.#nextId(object, entity, key)));
      const original = kind === 'update' && earlyFills.raisesVersions ? (version?.valueIn(object) ?? null) : null;
      if (original !== null) give(object, version!.property, raised(original, version!));
    };
    const fill = (): void => this.#fill(object, entity, kind, statement);
    earlyFills.note(statement, object, () =>
      EarlyFill.suits(object, key ? [key, ...fields] : fields) ? new EarlyFill(object as Row, show, fill) : undefined,
    );
  }

  #fill(object: object, entity: Entity, kind: 'insert' | 'update', statement: string): void {
    const fill = this.options.fill?.[kind];
    if (!fill || !entity.hasFills[kind]) return;
    const context = { type: entity.name, statement, properties: entity.type.shape!.properties! };
    if (typeof fill === 'function') {
      showDefaults(object as Row, entity);
      return void atOnce(fill(object as Row, context));
    }
    for (const { property, fills, valueIn } of entity.fields) {
      if (!fills[kind] || !Object.hasOwn(fill, property) || valueIn(object) !== null) continue;
      const value = atOnce(fill[property]?.(object as Row, context));
      if (value !== null && value !== undefined) give(object, property, value);
    }
  }

  #nextId(object: object, { name }: Entity, { idType, type }: Key): unknown {
    if (idType === 'ASSIGN_UUID') return randomUUID().replaceAll('-', '');
    const { idGenerator, sequence } = this.options;
    const made = idGenerator
      ? idGenerator(object as Row)
      : (this.#snowflake ??= snowflakeFor(sequence, this.environment.warn)).next();
    if (typeof made === 'string' && isText(type)) return made;
    const id = exactInteger(made);
    if (id === undefined) {
      throw new BindingError(
        `idGenerator must give a whole number, not ${describeValue(made)}. Past 2^53, give a bigint or a string.`,
      );
    }
    const scalar = type.kind === 'scalar' ? type.scalar : undefined;
    if (isText(type) || scalar === 'decimal') return String(id);
    if (scalar === 'long' || scalar === 'any') return asLong(id, this.environment.settings.bigIntegers);
    if (scalar === 'integer' && BigInt.asIntN(32, id) === id) return Number(id);
    throw new BindingError(
      `The id of ${name} is a ${type.name}, which can't hold the value of ASSIGN_ID. Make it a Long, or give it the type AUTO or INPUT.`,
    );
  }
}

function needsId(object: object, key: Key | undefined): key is Key {
  return (key?.idType === 'ASSIGN_ID' || key?.idType === 'ASSIGN_UUID') && isBlank(key.valueIn(object));
}

export function give(object: object, property: string, value: unknown): void {
  checkTakes(object, property);
  setProperty(object, property, value);
}

/** Sets a property, which is restored if the running write fails or is rolled back. */
export function giveUntilUndone(object: object, property: string, value: unknown, kind: 'key' | 'version'): Assignment {
  checkTakes(object, property);
  return assign(object, property, value, kind);
}

function checkTakes(object: object, property: string): void {
  const canTake = property in object ? !Object.isFrozen(object) : Object.isExtensible(object);
  if (!canTake) throw new BindingError(`Can't set "${property}" on a frozen object. Pass an object that can take it.`);
}

/** A Java object has its fields' initial values, so a fill that sets only null properties must see those defaults. */
function showDefaults(object: Row, { type, fields }: Entity): void {
  const { defaults = {}, getters = {} } = type.shape!;
  for (const { property, valueIn } of Object.isExtensible(object) ? fields : []) {
    const hasDefault = Object.hasOwn(defaults, property) && !Object.hasOwn(getters, property);
    if (hasDefault && object[property] === undefined) give(object, property, valueIn(object));
  }
}

function atOnce(result: unknown): unknown {
  if (!(result instanceof Promise)) return result;
  result.catch(() => undefined);
  throw new BindingError("A fill can't be async. Have its value at hand, as in an AsyncLocalStorage.");
}
