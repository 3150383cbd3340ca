import { stringLiteral } from '../codegen';
import { valueOf } from '../java-reader/body/subset';
import { Unsupported } from '../java-reader/body/tokens';
import type { JavaClass } from '../java-reader/classes';
import { assignsField } from '../java-reader/idioms';
import type { EnumConstant, Method } from '../java-reader/syntax';
import { isPrimitive, named } from '../java-reader/types';
import { declaredValue, storedCode, type Field } from './beans';
import { runtime, type Value } from './code';
import { recipesOf } from './construct';
import { convert } from './convert';
import { invoke, type Candidate } from './invoke';
import { NULL } from './known-types';
import type { MethodContext } from './method-context';

/** What an enum's field holds in one constant. */
function valueIn(constant: EnumConstant, field: Field, owner: JavaClass, scope: MethodContext): Value {
  const type = named(owner.binaryName);
  const candidates = recipesOf(owner, type, scope).map((recipe): Candidate => ({
    parameters: recipe.parameters.map((each) => each.type),
    isVariadic: recipe.isVariadic,
    returns: field.type,
    apply({ values }) {
      const inner = scope.inner();
      for (const [i, { name, type }] of recipe.parameters.entries())
        inner.variables.set(name, { ...convert(values[i]!, type), type });
      const node = recipe.steps().findLast(([{ variable }]) => variable === field.variable)?.[1];
      return node
        ? inner.value(node, field.type)
        : (declaredValue(field, scope) ?? { code: 'null', type: NULL, absent: 'null' });
    },
  }));
  const nodes = constant.arguments.map(valueOf);
  // An argument for another field may be outside the subset, and need not be read.
  const [only, second] = recipesOf(owner, type, scope).filter(({ parameters }) => parameters.length === nodes.length);
  const step =
    only && !second && !only.isVariadic
      ? only.steps().findLast(([{ variable }]) => variable === field.variable)?.[1]
      : undefined;
  const at = step?.kind === 'name' ? only!.parameters.findIndex(({ name }) => name === step.name) : -1;
  return at >= 0 ? scope.value(nodes[at]!, field.type) : invoke(owner.path.join('.'), candidates, nodes, scope);
}

/** The head and body of a function that gives a field of an enum's constants. */
export function enumField(field: Field, scope: MethodContext): { head: string; body: string; givesNull: boolean } {
  const { owner, variable, type } = field;
  if (owner.syntax.hasInitializerBlock && !variable.modifiers.has('final'))
    throw new Unsupported(`the field ${variable.name}, which a block may set`);
  const changes = (method: Method): boolean => !method.name.startsWith('set') && assignsField(method, variable.name);
  if (!variable.modifiers.has('final') && owner.syntax.methods.some(changes))
    throw new Unsupported(`the field ${variable.name}, which a method changes`);
  const values = owner.syntax.enumConstants.map(
    (constant) => [constant.name, valueIn(constant, field, owner, scope)] as const,
  );
  if (scope.effects.needs.size > 0) throw new Unsupported(`the field ${variable.name}, which depends on the database`);
  const givesNull = !isPrimitive(type) && values.some(([, { absent }]) => absent);
  const returns = `${scope.text(type)}${givesNull ? ' | null' : ''}`;
  const entries = values.map(([name, value]) => `${stringLiteral(name)}: ${storedCode(value, field, scope)}`);
  const isPlain = /^(number|string|boolean)$/.test(scope.text(type));
  return {
    head: `(constant: ${scope.text(named(owner.binaryName))}): ${returns}`,
    body: `return ${runtime('fieldOf')}${isPlain ? '' : `<${returns}>`}(constant, { ${entries.join(', ')} });`,
    givesNull,
  };
}
