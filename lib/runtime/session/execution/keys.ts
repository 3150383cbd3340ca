import { BindingError, MappingError, TooManyResultsError } from '../../../base/errors';
import { getProperty } from '../../../base/support/properties';
import { isCollection, isPlainObject, isScalar } from '../../../base/support/values';
import { isOut, type Outcome } from '../../../drivers/connection';
import { isCollectionType, type JavaType } from '../../../jvm/types/java-type';
import { NamedArguments } from '../../../mapping/dynamic-sql/named-arguments';
import { allNodes } from '../../../mapping/dynamic-sql/nodes';
import { checkWritable, parsePath, writePath } from '../../../mapping/dynamic-sql/property-path';
import { SqlTemplate } from '../../../mapping/dynamic-sql/template';
import type { Keys, Statement } from '../../../mapping/mapper/statement';
import type { Effects } from '../../../sql/reader/effects';
import { writesInOrder } from '../../../sql/reader/row-order';
import type { Environment } from '../../config/create-environment';
import type { Runtime } from '../runtime';
import type { BoundCall } from './bound-call';

const itemsOf = (value: unknown): unknown[] => (isCollection(value) ? [...value] : [value]);

/** A `<selectKey>` can't set a property on a collection, so it is wrapped under its usual names, such as `list`. */
export function holderOfKeys(parameter: unknown): unknown {
  return isCollection(parameter) ? NamedArguments.ofCollection(parameter) : parameter;
}

/** The objects that take one key property, and its path in each. */
interface Target {
  readonly objects: readonly unknown[];
  readonly path: string;
}

/** Where the keys that the database makes for one call will go. It is worked out before the statement is sent. */
export class GeneratedKeys {
  private constructor(
    private readonly statement: Statement,
    private readonly keys: Keys,
    /** An error where the parameter has no place for them, which matters only if keys come. */
    private readonly targets: readonly Target[] | Error,
  ) {}

  /** Undefined unless the statement asks for generated keys. */
  static of(statement: Statement, parameter: unknown): GeneratedKeys | undefined {
    const { keys } = statement;
    if (!keys || keys.select || parameter === null || parameter === undefined) return undefined;
    let targets: Target[];
    try {
      targets = keys.properties.map((property) => targetsOf(parameter, property, statement));
      targets.forEach(({ objects, path }, i) => keys.checkName(parameter, keys.properties[i]!, objects, path));
    } catch (error) {
      return new GeneratedKeys(statement, keys, error as Error);
    }
    return new GeneratedKeys(statement, keys, targets);
  }

  /** Refuses an insert whose object can't take its key. */
  check(): void {
    if (this.statement.kind !== 'insert' || this.targets instanceof Error) return;
    for (const { objects, path } of this.targets) {
      for (const object of objects) if (!isScalar(object)) checkWritable(object, path);
    }
  }

  /** Whether the statement may well make keys that have no place. */
  mayNotFit({ insertsMany }: Effects): boolean {
    const { targets } = this;
    if (targets instanceof Error) return true;
    return targets.some(({ objects }) => objects.length === 1 && (insertsMany || isScalar(objects[0])));
  }

  /** Gives each inserted object its row of the keys, where that is sure to be its own. */
  assign({ keys: generated, whyNoKeys }: Outcome, call: BoundCall, runtime: Runtime): void {
    const { statement, keys, targets } = this;
    const { properties } = keys;
    const { environment } = runtime.mappers;
    if (whyNoKeys) return warnOfNoKeys(runtime, statement, whyNoKeys);
    if (!generated || generated.columns.length < properties.length) return;
    if (targets instanceof Error) throw targets;
    const { columns, rows } = generated;
    // With no keyColumn, PostgreSQL gives every column, and the key need not be the first.
    const placeOf = (name: string): number => columns.findIndex(({ label }) => plain(label) === plain(name));
    const named = properties.map((property, i) => placeOf(keys.columns[i] ?? property));
    const byName = !named.includes(-1);

    targets.forEach(({ objects, path }, i) => {
      if (objects.length === 0 || rows.length === 0) return;
      // When rows were skipped, as by ON CONFLICT DO NOTHING, nothing tells whose the keys are.
      if (rows.length < objects.length) return warnOfNoKeys(runtime, statement, 'there are fewer keys than objects');
      if (rows.length > objects.length) {
        throw new BindingError(
          `The database made ${rows.length} keys, but keyProperty="${properties[i]}" leads to ${objects.length} object(s).`,
        );
      }
      if (rows.length > 1 && !writesInOrder(call.sql, environment.syntax, rows.length))
        return warnOfNoKeys(runtime, statement, 'the database chooses the order of its rows');
      const index = byName ? named[i]! : i;
      const column = columns[index]!;
      const type = keyTypeOf(objects[0], statement.parameterType, path, environment);
      const read = environment.handlers.forColumn(type, column, column.jdbcType).reader(column, environment.conversion);
      rows.forEach((row, at) =>
        writePath(objects[at], path, row[index] === null || !read ? row[index] : read(row[index])),
      );
    });
  }
}

const plain = (name: string): string => name.replace(/^.*\.|_/g, '').toLowerCase();

function warnOfNoKeys(runtime: Runtime, { id }: Statement, reason: string): void {
  runtime.warnOnce(`${id} sets no generated key that it can't prove to be the object's own: ${reason}.`);
}

/** Refuses a call whose parameter can't take a selected key or an OUT value, before anything is sent. */
export function checkTakesValues({ statement: { keys }, parameter, mappings }: BoundCall): void {
  if (parameter === null || parameter === undefined) return;
  for (const property of keys?.select ? keys.properties : []) {
    checkWritable(parameter, property);
    keys!.checkName(parameter, property, [parameter], property);
  }
  for (const mapping of mappings) if (mapping && isOut(mapping)) checkWritable(parameter, mapping.property);
}

function targetsOf(parameter: unknown, property: string, statement: Statement): Target {
  const [, first, rest = ''] = /^([^.]+)\.(.+)$/.exec(property) ?? [];
  if (parameter instanceof NamedArguments) {
    if (first !== undefined && parameter.has(first)) return { objects: itemsOf(parameter.get(first)), path: rest };
    if (parameter.positional.length === 1) return { objects: itemsOf(parameter.positional[0]), path: property };
    throw new BindingError(
      `keyProperty="${property}" must start with the name of an argument. There are: ${[...parameter.keys()].join(', ')}.`,
    );
  }
  if (isPlainObject(parameter)) {
    // Here `{ users: [...] }` stands for Java's `@Param("users")`.
    const values = first === undefined ? Object.values(parameter) : [getProperty(parameter, first)];
    const [list] = values;
    const isArgument = values.length === 1 && isCollection(list) && (first !== undefined || mayLoop(statement));
    if (isArgument && !itemsOf(list).some(isScalar))
      return { objects: itemsOf(list), path: first === undefined ? property : rest };
  }
  return { objects: [parameter], path: property };
}

/** Without a loop, `{ lines: [...] }` is the row itself, which happens to have one property. */
function mayLoop({ source }: Statement): boolean {
  return !(source instanceof SqlTemplate) || allNodes(source.nodes).some(({ kind }) => kind === 'foreach');
}

function keyTypeOf(
  object: unknown,
  declared: JavaType | undefined,
  path: string,
  { types: registry }: Environment,
): JavaType | undefined {
  const owner = [...registry.classes].find(([, type]) => object instanceof type)?.[0];
  const type = owner === undefined ? declared : registry.resolve(owner);
  return registry.typeAt(
    isCollectionType(type) ? type.element : type,
    parsePath(path).map(({ name }) => name),
  );
}

/** Writes the one row of a `<selectKey>` into the parameter. */
export function assignSelectedKeys(
  { properties, columns, checkName }: Keys,
  parameter: unknown,
  results: readonly unknown[],
): void {
  if (results.length > 1)
    throw new TooManyResultsError(`The <selectKey> gave ${results.length} rows. It must give one.`);
  if (results.length === 0) throw new MappingError('The <selectKey> gave no row. It must give one.');
  if (properties.length > 1 && columns.length > 0 && columns.length !== properties.length) {
    throw new BindingError('keyColumn and keyProperty of a <selectKey> must be of the same length.');
  }
  for (const property of properties) checkName(parameter, property, [parameter], property);
  const [result] = results;
  properties.forEach((property, i) => {
    if (isScalar(result) && properties.length === 1) return writePath(parameter, property, result);
    const wanted = [columns[i], property, parsePath(property).at(-1)?.name].flatMap(
      (name) => name?.toLowerCase() ?? [],
    );
    const names = isScalar(result) ? [] : Object.keys(result as object);
    const name = wanted
      .map((each) => names.find((own) => own.toLowerCase() === each))
      .find((found) => found !== undefined);
    const value = name === undefined ? (properties.length === 1 ? result : null) : getProperty(result as object, name);
    writePath(parameter, property, value);
  });
}
