import { BindingError, ConversionError } from '../../../base/errors';
import type { TimeZone } from '../../../jvm/time/time-zone';
import { areAlike, valuesOf, type Parameter, type ParameterType } from '../../../mapping/types/parameter';
import { asParameter } from '../../../mapping/types/to-parameter';
import type { RewrittenSql, SqlChanges } from '../../plugins/plugin';
import { withSql, type BoundCall } from './bound-call';

/** Gives a call what a plugin handed back. The values that it had before keep their types, wherever they went. */
export function withChanges(call: BoundCall, { sql = call.sql, values, types }: SqlChanges, zone: TimeZone): BoundCall {
  if (!values && !types) return withSql(call, sql, call.parameters, call.mappings);
  const given = values ?? valuesOf(call.parameters);
  if (types && types.length !== given.length) {
    throw new BindingError(`A plugin gave ${given.length} value(s), but ${types.length} type(s).`);
  }
  const origins = originsOf(given, call.parameters, types !== undefined);
  const parameters = given.map((value, at) => {
    const before = origins[at]! < 0 ? undefined : call.parameters[origins[at]!];
    const type = types ? types[at] : before?.type;
    if (before && before.type === type && Object.is(before.value, value)) return before;
    // A number in the place of a string is no longer text.
    return bindable(value, types || typeof value === typeof before?.value ? type : undefined, zone);
  });
  const mappings = origins.map((origin) => (origin < 0 ? undefined : call.mappings[origin]));
  return withSql(call, sql, parameters, mappings);
}

/** Gives a call new SQL, in which each `?` says where its value comes from. */
export function withBindings(call: BoundCall, { sql, bindings }: RewrittenSql, zone: TimeZone): BoundCall {
  const parameters = bindings.map((binding) => {
    const parameter = typeof binding === 'number' ? call.parameters[binding] : bindable(binding.value, undefined, zone);
    if (parameter) return parameter;
    throw new BindingError(`The SQL has more "?" than the call's ${call.parameters.length} value(s).`);
  });
  const mappings = bindings.map((binding) => (typeof binding === 'number' ? call.mappings[binding] : undefined));
  return withSql(call, sql, parameters, mappings);
}

function bindable(value: unknown, type: ParameterType | undefined, zone: TimeZone): Parameter {
  try {
    return asParameter(value, type, zone);
  } catch (error) {
    if (!(error instanceof ConversionError)) throw error;
    throw new ConversionError(`A plugin's value can't be bound: ${error.message}.`);
  }
}

/** For each value, the place of the parameter that it stands for, or -1 for a new one. */
function originsOf(values: readonly unknown[], before: readonly Parameter[], areTyped: boolean): number[] {
  const stayed = (at: number, place = at): boolean => Object.is(values[at], before[place]?.value);
  if (before.every((_, at) => stayed(at))) return values.map((_, at) => (at < before.length ? at : -1));

  const places = new Map<unknown, number[]>();
  before.forEach(({ value }, at) => places.get(value)?.push(at) ?? places.set(value, [at]));
  const isSameLength = values.length === before.length;
  const kept = new Set(values);
  return values.map((value, at) => {
    if (isSameLength && stayed(at)) return at;
    const candidates = places.get(value);
    if (!candidates) return isSameLength && !kept.has(before[at]!.value) ? at : -1;
    const { type } = before[candidates[0]!]!;
    if (!areTyped && candidates.some((place) => !areAlike(before[place]!.type, type))) {
      throw new BindingError(
        'A plugin moved equal values that have different types, so nothing tells which is which. ' +
          'Give "types" beside "values".',
      );
    }
    return candidates.length > 1 ? candidates.shift()! : candidates[0]!;
  });
}
