import { types } from 'node:util';
import { OptimisticLockError } from '../../../base/errors';
import { flag, objectWith, refuseFaults } from '../../../base/support/option-checks';
import { getProperty, setProperty } from '../../../base/support/properties';
import { isObject, isPlainObject } from '../../../base/support/values';
import { NamedArguments } from '../../../mapping/dynamic-sql/named-arguments';
import { declarePropertyTypes, propertyTypesOf } from '../../../mapping/types/property-types';
import { interestedIn } from '../../../runtime/plugins/interest';
import type { Plugin, StatementInfo } from '../../../runtime/plugins/plugin';
import { IF_NO_ROW, type UpdateChanges } from '../../../runtime/plugins/update-changes';
import { giveUntilUndone } from '../entities/completer';
import type { Field } from '../entities/entity';
import { asPlusStatement } from '../plus-statement';
import { ORIGINAL_VERSION, VERSION_END } from '../statements/built-in';
import { bound } from '../wrappers/arguments';
import { addCondition } from '../wrappers/clauses';
import { AbstractUpdateWrapper, UpdateWrapper } from '../wrappers/update-wrappers';
import { STATE, Wrapper } from '../wrappers/wrapper';
import { endOf, isTime, raised } from './versions';

export interface OptimisticLockerOptions {
  /** An update with no entity also raises the version, if its wrapper has an `eq` for it. */
  readonly wrapperMode?: boolean | undefined;
  /** An update that finds no row with the version throws an `OptimisticLockError`, and the entity keeps its version. */
  readonly throwOnConflict?: boolean | undefined;
}

const OPTIONS = objectWith<OptimisticLockerOptions>({ wrapperMode: flag, throwOnConflict: flag });

/**
 * The plugin that makes an update of an entity with a `version` touch only a row that still has that version. It
 * raises the entity's version. A count of 0 means that someone else was first.
 *
 * @example
 * await createSqlSessionFactory({ config, plugins: [optimisticLocker({ throwOnConflict: true })] });
 */
export function optimisticLocker(options: OptimisticLockerOptions = {}): Plugin {
  refuseFaults(OPTIONS(options, 'optimisticLocker'));
  return interestedIn((statement, parameter) => versionOf(statement, parameter) !== undefined, {
    update(call, proceed) {
      const version = versionOf(call.statement, call.parameter);
      if (!version) return proceed();
      const parameter = locked(call.statement, call.parameter as object, version, options);
      if (!parameter) return proceed();
      const changes: UpdateChanges = {
        parameter,
        [IF_NO_ROW]: options.throwOnConflict ? () => conflict(version) : undefined,
      };
      return proceed(changes);
    },
  });
}

function conflict(version: Field): OptimisticLockError {
  const ofTime = isTime(version) ? ' Its column may also have rounded a time that was not read back.' : '';
  return new OptimisticLockError(
    `No row with this ${version.property} was found, so someone else has changed or deleted it.${ofTime} Read it again.`,
  );
}

function argumentOf(parameter: object, name: string): unknown {
  return types.isMap(parameter) && !parameter.has(name) ? null : getProperty(parameter, name);
}

/** The version field of the entity that an update is for. */
function versionOf({ kind, extension }: StatementInfo, parameter: unknown): Field | undefined {
  const plus = asPlusStatement(extension);
  if (kind !== 'update' || !plus || !(types.isMap(parameter) || isPlainObject(parameter))) return undefined;
  const { entities, entity } = plus;
  const object = argumentOf(parameter, 'et');
  const own = isObject(object) && entities.ofObject(object, entities.typeNamed(propertyTypesOf(parameter)?.get('et')));
  return (own || entity)?.version;
}

/** The call's arguments with the check of the version. Undefined where there is none to check. */
function locked(
  statement: StatementInfo,
  parameter: object,
  version: Field,
  { wrapperMode }: OptimisticLockerOptions,
): object | undefined {
  const [object, wrapper] = [argumentOf(parameter, 'et'), argumentOf(parameter, 'ew')];
  if (!isObject(object)) {
    const raising = wrapperMode && wrapper instanceof AbstractUpdateWrapper && raisingVersion(wrapper, version);
    return raising ? withArgument(parameter, 'ew', raising) : undefined;
  }

  const original = version.valueIn(object);
  if (original === null) return undefined;
  giveUntilUndone(object, version.property, raised(original, version), 'version');
  if (statement.id !== `${statement.namespace}.update`) {
    const checking = withArgument(parameter, ORIGINAL_VERSION, original, version.typeName);
    return isTime(version) ? withArgument(checking, VERSION_END, endOf(original, version), version.typeName) : checking;
  }
  return withArgument(
    parameter,
    'ew',
    requiringVersion(wrapper instanceof Wrapper ? wrapper.clone() : new UpdateWrapper(), version, original),
  );
}

/** The wrapper's own conditions go in parentheses first, or an OR among them would escape the check. */
function requiringVersion(wrapper: Wrapper<unknown>, version: Field, original: unknown): Wrapper<unknown> {
  const { column } = version;
  const { clauses, values } = wrapper[STATE];
  const { where } = clauses;
  Object.assign(clauses, { where: [], joiner: 'AND' });
  if (where.length > 0) addCondition(clauses, (context) => `(${context.join(where, ' ')})`);
  const compare = (operator: string, limit: unknown): void => {
    const value = bound(values, limit, { kind: 'name', text: column });
    addCondition(clauses, (context) => `${column} ${operator} ${context.text(value)}`);
  };
  const end = endOf(original, version);
  compare(end ? '>=' : '=', original);
  if (end) compare('<', end);
  return wrapper;
}

function raisingVersion(given: Wrapper<unknown>, version: Field): Wrapper<unknown> | undefined {
  const { property, column } = version;
  const [, original] =
    given[STATE].values.equalities.find(([{ kind, text }]) => text === (kind === 'property' ? property : column)) ?? [];
  if (original === null || original === undefined) return undefined;
  const wrapper = given.clone();
  const { clauses, values } = wrapper[STATE];
  const value = bound(values, raised(original, version), { kind: 'name', text: column });
  clauses.set.push((context) => `${column}=${context.text(value)}`);
  return wrapper;
}

/** The caller's own arguments stay as they are. */
function withArgument(parameter: object, name: string, value: unknown, type?: string): object {
  const changed =
    parameter instanceof NamedArguments
      ? new NamedArguments(parameter.positional)
      : types.isMap(parameter)
        ? new Map()
        : { ...parameter };
  if (types.isMap(parameter)) for (const [key, item] of parameter) setProperty(changed, key as string, item);
  setProperty(changed, name, value);
  const declared = new Map(propertyTypesOf(parameter));
  return declarePropertyTypes(changed, type === undefined ? declared : declared.set(name, type));
}
