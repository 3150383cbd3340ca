import { annotationOf } from '../../java-reader/annotations';
import type { Classes, JavaClass } from '../../java-reader/classes';
import { isNull } from '../../java-reader/idioms';
import { returnedBy } from '../../java-reader/search';
import type { Declaration, Method, Variable } from '../../java-reader/syntax';
import type { Bindings, Type } from '../../java-reader/types';

/** A property as MyBatis's reflection finds it: a field, a getter or a setter. */
export interface Property {
  readonly name: string;
  readonly type: Type;
  readonly owner: JavaClass;
  readonly declaration: Declaration;
  /** Its getter, where that does more than return a field of the same name. */
  readonly computedBy?: Method | undefined;
  /** The Java source of its first value. */
  readonly initial?: string | undefined;
}

const LOMBOK_ACCESSORS = ['Data', 'Value', 'Getter', 'Setter'];

interface Context {
  readonly classes: Classes;
  /** The mappers' SQL and expressions. */
  readonly sql: readonly string[];
}

/** As JavaBeans has it: `getURL` is `URL`, and `getName` is `name`. */
export function decapitalize(name: string): string {
  return /^.\p{Lu}/u.test(name) ? name : name.charAt(0).toLowerCase() + name.slice(1);
}

export const isInstanceMember = ({ modifiers }: Declaration): boolean => !modifiers.has('static');

/** Inherited ones first, with the type arguments of `type` filled in. */
export function propertiesOf(type: Type, context: Context): Map<string, Property> {
  const properties = new Map<string, Property>();
  const line = context.classes.lineage(type).reverse();
  for (const { class: owner, bindings } of line) {
    for (const property of owner ? declaredIn(owner, bindings, context, properties) : []) {
      properties.set(property.name, property);
    }
  }
  return properties;
}

function declaredIn(
  owner: JavaClass,
  bindings: Bindings,
  { classes, sql }: Context,
  inherited: ReadonlyMap<string, Property>,
): Property[] {
  const own = new Map<string, Property>();
  for (const field of owner.syntax.fields.filter(isInstanceMember)) {
    const { initializer } = field;
    const initial =
      !initializer || isNull(initializer.value) ? undefined : String(initializer.code).replace(/\s*\n\s*/g, ' ');
    const property = { type: classes.resolve(field.type, owner, bindings), owner, declaration: field, initial };
    for (const name of [...namesOf(field, owner, sql), ...lombokName(field, owner)])
      own.set(name, { ...property, name });
  }
  for (const method of owner.syntax.methods.filter(isInstanceMember)) {
    const [, prefix, rest = ''] = /^(get|is|set)(.+)/.exec(method.name) ?? [];
    const isGetter = prefix !== 'set';
    if (!prefix || method.parameters.length !== (isGetter ? 0 : 1)) continue;
    if (isGetter && method.returns.name === 'void') continue;
    // `getaName` and `getAName` both serve the field `aName`.
    const name = [...own.keys()].find((key) => key.toLowerCase() === rest.toLowerCase()) ?? decapitalize(rest);
    const known = own.get(name) ?? inherited.get(name);
    const scope = classes.bind(method.typeParameters, owner, [], bindings);
    const type = classes.resolve(isGetter ? method.returns : method.parameters[0]!.type, owner, scope);
    if (!isGetter) {
      if (!known) own.set(name, { name, type, owner, declaration: method });
      continue;
    }
    const isPlain = method.body === undefined || onlyReturns(method, name);
    const computedBy = isPlain ? undefined : method;
    own.set(name, { declaration: method, ...known, name, type, owner, computedBy });
  }
  return [...own.values()];
}

/** Whether a getter gives its field, or what the getter that it overrides gives. */
function onlyReturns(method: Method, field: string): boolean {
  const node = returnedBy(method);
  if (node?.kind === 'call') return node.target?.kind === 'super' && node.name === method.name;
  const isOwn = node?.kind === 'name' || (node?.kind === 'field' && ['this', 'super'].includes(node.target.kind));
  return isOwn && node.name.toLowerCase() === field.toLowerCase();
}

/** The field `Name` and its `getName` are two names for one value. Here they would be two values, so usage decides. */
function namesOf({ name }: Variable, { syntax }: JavaClass, sql: readonly string[]): string[] {
  const getter = syntax.methods.find((each) => each.name.toLowerCase() === `get${name.toLowerCase()}`);
  const isGenerated = annotationOf(syntax, ...LOMBOK_ACCESSORS) !== undefined;
  const other = decapitalize(
    getter?.name.slice(3) ?? (isGenerated ? name.charAt(0).toUpperCase() + name.slice(1) : ''),
  );
  if (other === '' || other === name) return [name];
  const isUsed = (each: string): boolean => {
    const pattern = new RegExp(`[#$]\\{[^}]*(?<!\\w)${each.replaceAll('$', '\\$')}(?!\\w)`);
    return sql.some((text) => pattern.test(text));
  };
  const used = [name, other].filter(isUsed);
  return used.length > 0 ? used : [/^\p{Lu}/u.test(name) ? other : name];
}

/** Lombok's accessors for `boolean isActive` make the property `active` too. */
function lombokName(field: Variable, owner: JavaClass): string[] {
  const hasAccessors = [field, owner.syntax].some((each) => annotationOf(each, ...LOMBOK_ACCESSORS));
  const isFlag = field.type.name === 'boolean' && /^is\p{Lu}/u.test(field.name);
  return hasAccessors && isFlag ? [decapitalize(field.name.slice(2))] : [];
}
