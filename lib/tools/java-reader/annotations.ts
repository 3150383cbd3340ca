import { lastName, type Annotation, type ClassSyntax, type Declaration } from './syntax';

/**
 * The packages of the annotations that give code a meaning. Another annotation of such a name has none. `@DS`,
 * `@NonNull` and `@Transactional` are not here, since they count wherever they come from.
 */
const LIBRARIES: readonly (readonly [RegExp, string])[] = [
  [
    /^lombok\./,
    `Data Value Getter Setter Accessors Builder SuperBuilder Default Singular Delegate ToString NoArgsConstructor
    AllArgsConstructor RequiredArgsConstructor`,
  ],
  [
    /^org\.apache\.ibatis\./,
    `Select Insert Update Delete SelectProvider InsertProvider UpdateProvider DeleteProvider SelectKey Options Flush Lang
    Param MapKey ResultMap ResultType Results Result ConstructorArgs Arg TypeDiscriminator AutomapConstructor
    CacheNamespace CacheNamespaceRef Alias MappedTypes MappedJdbcTypes Intercepts`,
  ],
  [
    /^com\.baomidou\./,
    'TableName TableId TableField TableLogic Version KeySequence OrderBy InterceptorIgnore SqlParser',
  ],
  [/^com\.(baomidou|mybatisflex)\./, 'EnumValue'],
  [/^org\.springframework\./, 'Bean Profile ConditionalOnProperty'],
];

const PACKAGES = new Map(LIBRARIES.flatMap(([home, names]) => names.split(/\s+/).map((name) => [name, home] as const)));

/** Where the annotation of this name must come from. `Select.List` goes by `Select`. */
export const packageOf = (written: string): RegExp | undefined =>
  PACKAGES.get(lastName(written.replace(/\.List$/, '')));

/** Whether it is the library's annotation of this simple name. One whose origin its file does not show is taken to be. */
export function isAnnotation({ name: written, origin }: Annotation, name: string): boolean {
  if (written !== name && !written.endsWith(`.${name}`)) return false;
  return origin === undefined || (packageOf(name)?.test(origin) ?? true);
}

export function annotationOf(declaration: Declaration, ...names: string[]): Annotation | undefined {
  return declaration.annotations.find((each) => names.some((name) => isAnnotation(each, name)));
}

/** The annotations on a class, on its members and on their parameters. */
export function annotationsIn({ fields, constructors, methods, annotations }: ClassSyntax): Annotation[] {
  const callables = [...constructors, ...methods];
  const members: Declaration[] = [...fields, ...callables, ...callables.flatMap(({ parameters }) => parameters)];
  return [...annotations, ...members.flatMap((each) => each.annotations)].sort((a, b) => a.line - b.line);
}
