import { Fault } from '../../../jvm/faults';
import { invoke, parameterAt, type Overload, type StaticField } from '../../../jvm/library';
import { bigInteger, Char, double, isBigInteger, isWide, long, unbox } from '../../../jvm/values/boxes';
import { Decimal } from '../../../jvm/values/decimal';
import { isCollection, isMapping, kindOf } from '../../../jvm/values/kinds';
import { numericType, toLong } from '../../../jvm/values/numbers';
import { LocalTime } from '../../../jvm/values/temporals';

// How an expression calls the library: OGNL picks an overload by the values that it is given.

const isWhole = (value: unknown): boolean => kindOf(value) === 'number' && numericType(value) === 'integer';
const isInt = (value: unknown): boolean =>
  isWhole(value) && !isWide(value) && BigInt.asIntN(32, toLong(value)) === toLong(value);

function isOfType(value: unknown, type: string): boolean {
  const kind = kindOf(value);
  if (/^(?:byte|short|int|Byte|Short|Integer)$/.test(type)) return isInt(value);
  if (/^[lL]ong$/.test(type)) return isWhole(value) && !isBigInteger(value);
  if (type === 'BigInteger') return isWhole(value);
  if (/^(?:[dD]ouble|[fF]loat)$/.test(type))
    return kind === 'number' && !(value instanceof Decimal) && !isBigInteger(value);
  if (type === 'BigDecimal') return kind === 'number';
  if (/^[bB]oolean$/.test(type)) return kind === 'boolean';
  if (/^(?:String|CharSequence)$/.test(type)) return kind === 'string' || kind === 'char' || kind === 'null';
  if (/^(?:char|Character)$/.test(type)) return kind === 'char';
  if (type === 'byte[]') return kind === 'bytes';
  if (/^(?:Iterable|Collection|List|Set)<|\[]$/.test(type)) return isCollection(kind) || kind === 'null';
  if (type.startsWith('Map<')) return isMapping(kind) || kind === 'null';
  if (type === 'LocalTime') return kind === 'localTime';
  if (type === 'LocalDate') return kind === 'localDate' || kind === 'string';
  if (/^(?:TemporalAdjuster|DayOfWeek)$/.test(type)) return kind === 'string' || kind === 'constant';
  return true;
}

/** OGNL makes a whole number of text that spells one. */
const asWritten = (value: unknown): unknown =>
  typeof value === 'string' && /^\s*[+-]?\d{1,18}\s*$/.test(value) ? toLong(value) : value;

/** The first that takes the arguments as they are. Otherwise they are converted, for the widest of the nearest class. */
export function chooseOverload(overloads: readonly Overload[], args: readonly unknown[]): Overload {
  if (overloads.length === 1) return overloads[0]!;
  const inOrder = overloads.toSorted((a, b) => Number(a.isVariadic) - Number(b.isVariadic));
  const taking = (values: readonly unknown[]): Overload | undefined =>
    inOrder.find((each) =>
      values.every((value, at) => {
        const { type } = parameterAt(each, at);
        return isOfType(value, type === 'S' ? each.owner : type);
      }),
    );
  const [first] = overloads as [Overload];
  const widest = overloads.find(({ owner, parameters }) => owner === first.owner && parameters[0]?.type === 'double');
  return taking(args) ?? taking(args.map(asWritten)) ?? widest ?? first;
}

/** `values` starts with the object, for an instance method. The result has the box that its Java type needs. */
export function callOverload(overload: Overload, values: readonly unknown[]): unknown {
  const { isVariadic, parameters, isStatic, returns } = overload;
  const last = values.at(-1);
  const restType = isVariadic ? parameters.at(-1)!.type : 'Formatted';
  const isLoneArray =
    restType !== 'Formatted' && values.length === parameters.length + (isStatic ? 0 : 1) && Array.isArray(last);
  const result = invoke(overload, isLoneArray ? [...values.slice(0, -1), ...(last as unknown[])] : values);
  // A JavaScript array may be Java's array, whose items are the arguments, or a List, which is one.
  if (isLoneArray && restType === 'Object' && unbox(result) !== unbox(invoke(overload, values)))
    throw new Fault('Java gives one answer for an array and another for a List. Pass the values one by one.');
  return boxed(result ?? null, returns.type);
}

function boxed(value: unknown, type: string): unknown {
  if (typeof value === 'bigint')
    return type === 'BigInteger' ? bigInteger(value) : /^[lL]ong$/.test(type) ? long(value) : value;
  if (typeof value === 'number') return /^[dD]ouble$/.test(type) ? double(value) : value;
  return typeof value === 'string' && /^(?:char|Character)$/.test(type) ? new Char(value) : value;
}

/** Each read makes its value anew, since an expression can change a collection. */
export function readField({ type, value }: StaticField): unknown {
  if (type === 'BigDecimal') return Decimal.parse(value as string);
  if (type === 'LocalTime') return new LocalTime(value as string);
  return typeof value === 'object' ? structuredClone(value) : boxed(value, type);
}
