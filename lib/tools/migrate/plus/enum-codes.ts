import { annotationOf } from '../../java-reader/annotations';
import type { Classes, JavaClass } from '../../java-reader/classes';
import { evaluate, type Constant } from '../../java-reader/constants';
import { returnedBy, statementsOf } from '../../java-reader/search';
import { nodesIn } from '../../java-reader/syntax';
import { isPrimitive } from '../../java-reader/types';
import { simpleNameOf } from '../../java-reader/variables';
import { constructorsOf } from '../models/constructors';

/** Whether MyBatis-Plus stores this enum by a code, and not by its constants' names. */
export function hasCodes(type: JavaClass, classes: Classes): boolean {
  return isIEnum(type, classes) || type.syntax.fields.some((field) => annotationOf(field, 'EnumValue'));
}

/** The code of each constant. Undefined unless each is a constant that a constructor takes and stores as it is. */
export function codesOf(type: JavaClass, classes: Classes): Constant[] | undefined {
  const { syntax } = type;
  const field = isIEnum(type, classes)
    ? fieldBehind('getValue', type, 'value')
    : codeField(type, syntax.fields.find((each) => annotationOf(each, 'EnumValue'))!.name);
  const constructors = constructorsOf(syntax) ?? [];
  const codes = syntax.enumConstants.map(({ arguments: values }) => {
    const [names, other] = constructors.filter(({ length }) => length === values.length);
    const value = other ? undefined : values[names?.indexOf(field ?? '') ?? -1];
    // Java widens the argument to the field's type, as from a char to an int.
    const declared = syntax.fields.find(({ name }) => name === field)?.type;
    const widened =
      value && declared && isPrimitive(declared)
        ? ({ kind: 'cast', type: declared, operand: value.value } as const)
        : value?.value;
    return evaluate(widened, { owner: type }, classes);
  });
  // A constant with a body may have a getter of its own.
  const getters = ['getvalue', `get${field}`.toLowerCase()];
  const overriding = syntax.enumConstants.flatMap(({ declared }) => declared?.methods ?? []);
  const isPlain = storesAsGiven(type, field) && !overriding.some(({ name }) => getters.includes(name.toLowerCase()));
  return isPlain && codes.every((code) => code !== undefined) ? codes : undefined;
}

function isIEnum(type: JavaClass, classes: Classes): boolean {
  return [...classes.ancestorNames(type)].some((name) => /^(com\.baomidou\..*\.)?IEnum$/.test(name));
}

/** MyBatis-Plus reads the marked field through its getter, where it has one. */
function codeField(type: JavaClass, name: string): string | undefined {
  return fieldBehind(`get${name.charAt(0).toUpperCase()}${name.slice(1)}`, type, name);
}

/** The field that a getter returns. One that is not written is Lombok's, and returns `otherwise`. */
function fieldBehind(getter: string, { syntax }: JavaClass, otherwise: string): string | undefined {
  const method = syntax.methods.find(({ name, parameters }) => name === getter && parameters.length === 0);
  return method ? simpleNameOf(returnedBy(method)) : otherwise;
}

/** Whether each written constructor sets the field once, to one of its parameters. */
function storesAsGiven({ syntax }: JavaClass, field: string | undefined): boolean {
  return syntax.constructors.every((constructor) => {
    const statements = statementsOf(constructor) ?? [];
    const changes = nodesIn(statements).filter((node) => node.kind === 'assign' || node.kind === 'step');
    const [only, second] = changes.filter(({ target }) => simpleNameOf(target) === field);
    if (second || only?.kind !== 'assign' || only.operator !== '' || only.value.kind !== 'name') return false;
    const { name } = only.value;
    return (
      statements.some((each) => each.kind === 'expression' && each.value === only) &&
      constructor.parameters.some((each) => each.name === name) &&
      !changes.some(({ target }) => target.kind === 'name' && target.name === name)
    );
  });
}
