import { stringLiteral } from '../codegen';
import { bodyOf } from '../java-reader/body/subset';
import { Unsupported } from '../java-reader/body/tokens';
import type { JavaClass } from '../java-reader/classes';
import type { Method } from '../java-reader/syntax';
import { isPrimitive } from '../java-reader/types';
import { runtime, runtimeType, sure, type Value } from './code';
import { constantsOf, fit } from './convert';
import type { Call } from './invoke';
import { noteAssignments, localName, type MethodContext } from './method-context';

/** The methods that are being translated. One that called itself would be written out for ever. */
const open = new Set<Method>();

/** A method that an enum's constants override, as a table of their bodies. Undefined where none does. */
export function callOnConstant(
  own: JavaClass,
  constant: Value,
  method: Method,
  call: Call,
  scope: MethodContext,
): Value | undefined {
  const { enumConstants, methods } = own.syntax;
  const namesakes = (all: readonly Method[] = []): Method[] => all.filter(({ name }) => name === method.name);
  if (!enumConstants.some(({ declared }) => namesakes(declared?.methods).length > 0)) return undefined;
  const isPlain = enumConstants.every(
    ({ declared }) =>
      !declared ||
      (declared.fields.length + declared.blocks.length === 0 &&
        namesakes(declared.methods).length < 2 &&
        namesakes(declared.methods).every(({ parameters }) => parameters.length === method.parameters.length)),
  );
  if (!isPlain || open.has(method) || namesakes(methods).length > 1 || method.typeParameters.length > 0)
    throw new Unsupported(`${method.name}, which constants of ${own.path.join('.')} override`);
  const given: Value[] = [];
  const typeText = (type = call.returns): string =>
    isPrimitive(type) || type.name === 'void'
      ? scope.text(type, 'in')
      : `${runtimeType('Maybe')}<${scope.text(type, 'in')}>`;
  const bodyIn = (chosen: Method): string => {
    if (chosen.body === undefined) throw new Unsupported(`the abstract method ${method.name}`);
    const [inner, body] = [scope.within(own), bodyOf(chosen)];
    inner.self = sure('self', constant.type);
    inner.result = { type: call.returns, side: 'in', isStrict: false, given };
    noteAssignments(body, inner);
    const list = chosen.parameters.map(({ name }, at) => {
      const type = call.parameters[at]!;
      const isSure = isPrimitive(type);
      inner.variables.set(name, {
        code: localName(name),
        type,
        isSure,
        isWide: true,
        absent: isSure ? undefined : 'undefined',
      });
      return `${localName(name)}: ${typeText(type)}`;
    });
    const code = scope.walker.statements(body.statements, inner);
    if (code.includes('await ')) throw new Unsupported("a statement that runs in an enum's constant");
    return `(${[`self: ${scope.text(constant.type)}`, ...list].join(', ')}): ${typeText()} => {\n${code}\n}`;
  };
  open.add(method);
  try {
    const bodies = enumConstants.map(
      ({ name, declared }) => `${stringLiteral(name)}: ${bodyIn(namesakes(declared?.methods)[0] ?? method)}`,
    );
    const values = call.values.map((each, at) =>
      fit(each, call.parameters[at]!, { side: 'in', takes: 'undefined' }, scope),
    );
    const self = `${runtime('constantOf')}(${constantsOf(own)}, ${constant.code})`;
    const code = `${runtime('dispatch')}(${[`{ ${bodies.join(', ')} }`, self, ...values].join(', ')})`;
    const isSure = isPrimitive(call.returns);
    return { code, type: call.returns, isSure, isWide: true, absent: isSure ? undefined : 'undefined' };
  } finally {
    open.delete(method);
  }
}
