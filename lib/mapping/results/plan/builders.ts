import { setProperty } from '../../../base/support/properties';
import type { Cells } from '../../types/columns';
import { fillDefaults, instantiate } from '../property-target';
import { readCell } from './column-list';
import type { ConstructorPlan } from './constructors';
import { generateBuilder } from './generated-builder';
import type { Builder, Field } from './object-plan';
import type { PlanScope } from './scope';

export function createBuilder(
  fields: readonly Field[],
  constructor: ConstructorPlan | undefined,
  scope: PlanScope,
): Builder {
  if (constructor) return constructingBuilder(fields, constructor, scope);
  const { environment } = scope;
  const { type } = scope.map;
  const isPlain = !environment.createObject && !(type.kind === 'bean' && type.class);
  const defaults = Object.entries((type.kind === 'bean' && type.shape?.defaults) || {});
  // An object literal can't tell a default that a NULL replaces from one that a NULL leaves alone.
  const isLiteral = isPlain && (defaults.length === 0 || !environment.settings.callSettersOnNulls);
  const generated = isLiteral ? generateBuilder(fields) : undefined;
  if (generated && defaults.length === 0) return generated;
  if (generated) {
    return (row, keepEmpty, source) => {
      const made = generated(row, keepEmpty, source) as object | null;
      return made && fillDefaults(made, defaults);
    };
  }
  return (row, keepEmpty) => {
    const values = readFields(fields, row);
    if (!keepEmpty && values.every(isNull)) return null;
    return fill(instantiate(type, [], environment) ?? {}, fields, values);
  };
}

function constructingBuilder(
  fields: readonly Field[],
  constructor: ConstructorPlan,
  { map, environment }: PlanScope,
): Builder {
  const { parameters, takesAllNull } = constructor;
  const isAbsent = (value: unknown, at: number): boolean =>
    value === null || (parameters[at]!.isGathered === true && [...(value as Iterable<unknown>)].length === 0);
  return (row, _keepEmpty, source) => {
    const values = parameters.map(({ valueOf }) => valueOf(row, source));
    if (!takesAllNull && values.every(isAbsent)) return null;
    if (source.isDryRun) return {};
    let object = instantiate(map.type, values, environment);
    if (!object) {
      object = instantiate(map.type, [], { ...environment, createObject: undefined }) ?? {};
      for (const [i, { name }] of parameters.entries()) setProperty(object, name, values[i]);
    }
    return fill(object, fields, readFields(fields, row));
  };
}

const isNull = (value: unknown): boolean => value === null;

function readFields(fields: readonly Field[], row: Cells): unknown[] {
  return fields.map((field) => readCell(row, field));
}

function fill(object: object, fields: readonly Field[], values: readonly unknown[]): object {
  for (let i = 0; i < fields.length; i++) {
    const { target } = fields[i]!;
    if (values[i] !== null) target.set(object, values[i]);
    else if (target.isDirect) target.setNull(object);
  }
  // Only now is it known which of the objects on the way exist.
  for (let i = 0; i < fields.length; i++) {
    if (values[i] === null && !fields[i]!.target.isDirect) fields[i]!.target.setNull(object);
  }
  return object;
}
