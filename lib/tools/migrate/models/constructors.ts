import { annotationOf } from '../../java-reader/annotations';
import { statementsOf } from '../../java-reader/search';
import { type ClassSyntax, type Constructor, nodesIn, type Node } from '../../java-reader/syntax';
import { simpleNameOf } from '../../java-reader/variables';
import { decapitalize, isInstanceMember } from './properties';

/** Each constructor's parameters by property name, as a shape lists them. Nothing, for only the empty one. */
export function constructorsOf(syntax: ClassSyntax): string[][] | undefined {
  const chosen = syntax.constructors.find((each) => annotationOf(each, 'AutomapConstructor'));
  const all = chosen ? [propertiesSetBy(chosen)] : [...implicit(syntax), ...syntax.constructors.map(propertiesSetBy)];
  const distinct = [...new Map(all.map((names) => [names.join(), names])).values()];
  return distinct.some((names) => names.length > 0) ? distinct : undefined;
}

function propertiesSetBy(constructor: Constructor): string[] {
  const nodes = nodesIn(statementsOf(constructor));
  return constructor.parameters.map(({ name }) => {
    const isIt = (value: Node | undefined): boolean => value?.kind === 'name' && value.name === name;
    const [setter] = nodes.flatMap((node) =>
      node.kind === 'call' && /^set./.test(node.name) && node.arguments.length === 1 && isIt(node.arguments[0])
        ? node.name.slice(3)
        : [],
    );
    const fields = nodes.flatMap((node) =>
      node.kind === 'assign' && node.operator === '' && isIt(node.value) ? (simpleNameOf(node.target) ?? []) : [],
    );
    return fields.includes(name) ? name : (fields[0] ?? (setter === undefined ? name : decapitalize(setter)));
  });
}

/** Those that a record has by itself, and those that Lombok writes. */
function implicit(syntax: ClassSyntax): string[][] {
  const fields = syntax.fields.filter(isInstanceMember);
  if (syntax.kind === 'record') return [fields.map(({ name }) => name)];
  const has = (...names: string[]): boolean => annotationOf(syntax, ...names) !== undefined;
  const isFinal = ({ modifiers }: (typeof fields)[number]): boolean => modifiers.has('final') || has('Value');
  const open = fields.filter((field) => !isFinal(field) || !field.initializer || annotationOf(field, 'Default'));
  const required = open.filter((field) => !field.initializer && (isFinal(field) || annotationOf(field, 'NonNull')));
  const isSilent =
    syntax.constructors.length === 0 && !has('NoArgsConstructor', 'AllArgsConstructor', 'RequiredArgsConstructor');
  const takesAll = has('AllArgsConstructor') || (isSilent && has('Value', 'Builder'));
  return [
    ...(has('NoArgsConstructor') ? [[]] : []),
    ...(has('RequiredArgsConstructor') || (isSilent && !takesAll && has('Data')) ? [required] : []),
    ...(takesAll ? [open] : []),
  ].map((list) => list.map(({ name }) => name));
}
