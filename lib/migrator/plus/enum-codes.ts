import type { Classes, JavaClass } from '../../java/classes';
import { evaluate, type Constant } from '../../java/constants';
import { annotationOf } from '../../java/syntax';
import { constructorsOf } from '../models/constructors';

/** Whether MyBatis-Plus stores this enum by a code, and not by its constants' names. */
export function hasCodes(type: JavaClass, classes: Classes): boolean {
  return isIEnum(type, classes) || type.syntax.fields.some((field) => annotationOf(field, 'EnumValue'));
}

/** The code of each constant. Undefined unless each is a constant that a constructor takes and stores as it is. */
export function codesOf(type: JavaClass, classes: Classes): Constant[] | undefined {
  const { syntax } = type;
  const field = isIEnum(type, classes)
    ? returnedBy('getValue', type, 'value')
    : codeField(type, syntax.fields.find((each) => annotationOf(each, 'EnumValue'))!.name);
  const constructors = constructorsOf(syntax) ?? [];
  const codes = syntax.enumConstants.map(({ arguments: values }) => {
    const [names, other] = constructors.filter(({ length }) => length === values.length);
    const value = other ? undefined : values[names?.indexOf(field ?? '') ?? -1];
    return value && evaluate(value, type, classes);
  });
  // A constant with a body may have a getter of its own.
  const getter = new RegExp(`\\bget(Value|${field})\\s*\\(\\s*\\)\\s*\\{`, 'i');
  const isPlain = storesAsGiven(type, field) && !syntax.enumConstants.some(({ body }) => getter.test(body ?? ''));
  return isPlain && codes.every((code) => code !== undefined) ? codes : undefined;
}

function isIEnum(type: JavaClass, classes: Classes): boolean {
  return [...classes.ancestorNames(type)].some((name) => /^(com\.baomidou\..*\.)?IEnum$/.test(name));
}

/** MyBatis-Plus reads the marked field through its getter, where it has one. */
function codeField(type: JavaClass, name: string): string | undefined {
  return returnedBy(`get${name.charAt(0).toUpperCase()}${name.slice(1)}`, type, name);
}

/** The field that a getter returns. One that is not written is Lombok's, and returns `otherwise`. */
function returnedBy(getter: string, { syntax }: JavaClass, otherwise: string): string | undefined {
  const method = syntax.methods.find(({ name, parameters }) => name === getter && parameters.length === 0);
  return method ? /^\s*return\s+(?:this\.)?([\w$]+)\s*;\s*$/.exec(method.body ?? '')?.[1] : otherwise;
}

/** Whether each written constructor sets the field once, to one of its parameters. */
function storesAsGiven({ syntax }: JavaClass, field: string | undefined): boolean {
  return syntax.constructors.every(({ body = '', parameters }) => {
    const values = [...body.matchAll(new RegExp(`(?<![\\w$])${field}\\s*=(?!=)\\s*([^;]*);`, 'g'))];
    const given = parameters.find(({ name }) => name === values[0]?.[1]!.trim())?.name;
    const changes = new RegExp(`(?<![\\w$.])${given}\\s*([-+*/|&]?=(?!=)|\\+\\+|--)|(\\+\\+|--)${given}\\b`);
    return values.length === 1 && given !== undefined && !changes.test(body);
  });
}
