import { Unsupported } from '../../java-reader/body/tokens';
import { present, runtime, type Value } from '../code';
import { checkPrintable, stringValue, textOf } from '../convert';
import type { MethodContext } from '../method-context';
import { concatenation } from '../operators';
import type { LibraryCall } from './table';

/** Arguments whose class decides how they are written. Each goes with its type, or as its text. */
export function formatted({ rest, values }: LibraryCall, scope: MethodContext): string {
  if (!rest) {
    const [array, item] = [values.at(-1)!, scope.types.element(values.at(-1)!.type)!];
    if (!/^(int|string|object)$/.test(scope.types.kind(item)))
      throw new Unsupported('an array as the values of a format');
    checkPrintable(item, scope);
    return `...${present(array)}`;
  }
  const codes = rest.map((value) => {
    const kind = scope.kind(value);
    if (kind === 'object') scope.effects.traits.add('printsObject');
    if (/^(int|boolean|string|object)$/.test(kind)) return value.code;
    if (/^(long|double|decimal|char)$/.test(kind)) return `${runtime('typed')}(${value.code}, '${kind}')`;
    const { code } = textOf(value, scope);
    if (value.isSure) return code;
    return `${runtime('mapOptional')}(${value.code}, (value) => ${textOf({ ...value, code: 'value', absent: undefined, isSure: true }, scope).code})`;
  });
  return codes.join(', ');
}

/** `String.format`. A pattern of only `%s`, and of `%d` for whole numbers, becomes a template literal. */
export function format(pattern: Value, call: LibraryCall, scope: MethodContext): string | Value {
  const pieces = typeof pattern.constant === 'string' ? pattern.constant.split(/(%[^a-zA-Z%]*[a-zA-Z%])/) : undefined;
  const marks = pieces?.filter((piece, i) => i % 2 === 1 && piece !== '%%');
  const given = [...(call.rest ?? [])];
  const isPlain = (mark: string, at: number): boolean =>
    mark === '%s' || (mark === '%d' && /^(int|long)$/.test(scope.kind(given[at]!)));
  if (
    !pieces ||
    !call.rest ||
    marks!.length !== given.length ||
    !marks!.every(isPlain) ||
    pieces.at(-1)!.includes('%')
  ) {
    if (
      marks?.some((mark) => /x$/i.test(mark)) &&
      given.some(({ type }) => /^(java\.lang\.)?(byte|short)$/i.test(type.name))
    )
      throw new Unsupported('the format %x beside a byte or a short');
    const other = marks?.find((mark) => !/^%(\d+\$)?[-+,0]*\d*(\.\d+)?[sSdxXfcbn]$/.test(mark));
    if (other) throw new Unsupported(`the format ${other}`);
    return `${runtime('strings')}.format(${[pattern.code, formatted(call, scope)].filter(Boolean).join(', ')})`;
  }
  return concatenation(
    pieces.map((piece, i) => (i % 2 === 0 ? stringValue(piece) : piece === '%%' ? stringValue('%') : given.shift()!)),
    scope,
  );
}
