import type { Condition } from '../../../runtime/config/sources/spring/condition';
import { Code, type SourceFile } from '../../codegen';
import { placeOf, type JavaClass } from '../../java-reader/classes';
import { named } from '../../java-reader/types';
import { AnnotationReader, listOf } from '../mappers/elements';
import type { Migration } from '../migration';
import { LIBRARY_TYPES } from '../models/models';
import type { TranslatedHandler } from '../translation/handlers';
import { notPorted } from './not-ported';
import { registrationOf } from './registration';

const JSON_ADVICE =
  'Settings of the JSON library, and annotations such as `@JsonProperty`, are not carried over. If it has any, compare with a stored value.';

const HANDLER = /^(org\.apache\.ibatis\.type\.|com\.baomidou\.[\w.]*\.)?\w*TypeHandler$/;

/** The project's type handlers. */
export function findHandlers({ classes }: Migration): JavaClass[] {
  return classes
    .entries()
    .filter((entry) => entry.kind === 'class' && [...classes.ancestorNames(entry)].some((name) => HANDLER.test(name)))
    .flatMap(({ binaryName }) => classes.get(binaryName) ?? [])
    .filter(({ syntax }) => !syntax.modifiers.has('abstract'));
}

/**
 * Reports the project's type handlers, and gives the `typeHandlers` option. A handler that a mapper names needs no
 * entry to fail its calls. One that is registered for a type does: without it, values would be stored unconverted.
 */
export function standInHandlers(
  file: SourceFile,
  conditions: Map<string, readonly Condition[]>,
  translated: ReadonlyMap<string, TranslatedHandler>,
  migration: Migration,
): Record<string, unknown> {
  const { report } = migration;
  const handlers: Record<string, unknown> = {};
  for (const handler of findHandlers(migration)) {
    const name = handler.binaryName;
    const reader = new AnnotationReader(handler, migration);
    const javaTypes = javaTypesOf(handler, reader, migration);
    const what = `${name} converts ${javaTypes.join(', ') || 'values'}.`;
    if (javaTypes.length > 0 && javaTypes.every((type) => Object.hasOwn(LIBRARY_TYPES, type))) {
      handlers[name] = { fromDatabase: new Code('(value: unknown) => value') };
      const advice =
        'batisjs converts dates and times itself, so its entry in index.ts passes them on. If it sets a time zone, set the same one on the data source.';
      report.add('type-handler', placeOf(handler), what, advice);
      continue;
    }
    const registration = registrationOf(handler, migration);
    if (registration && javaTypes.length > 0) {
      conditions.set(name, registration);
      const jdbcTypes = reader.one(handler.syntax, 'MappedJdbcTypes');
      const failure = 'fault' in translated.get(name)! && notPorted(`The type handler ${name}`, file);
      const jdbcType = jdbcTypes?.includeNullJdbcType === true ? undefined : jdbcTypes?.value;
      handlers[name] = { javaType: javaTypes, jdbcType, toDatabase: failure, fromDatabase: failure };
    }
    const code = translated.get(name)!;
    if ('entry' in code) {
      if (name in handlers) {
        const advice = 'If you replace its entry in index.ts, keep its `javaType`, or values are stored unconverted.';
        report.add('note', placeOf(handler), `${what} It was translated, and serves every such value.`, advice);
      }
      handlers[name] = { ...(handlers[name] as object | undefined), ...code.entry(file) };
      if (code.usesJson)
        report.add(
          'silent',
          placeOf(handler),
          `${name} was translated, and reads and writes JSON by the shapes.`,
          JSON_ADVICE,
        );
      continue;
    }
    file.add(code.source);
    const advice = `Under \`typeHandlers\` in index.ts, write \`'${name}': { toDatabase: (value) => …, fromDatabase: (value) => … }\`${name in handlers ? ', and keep its `javaType`' : ''}. Until then a value that needs it fails.`;
    report.add('type-handler', placeOf(handler), `${what} It was not translated, as it uses ${code.fault}.`, advice);
  }
  return handlers;
}

/** From `@MappedTypes`, else the type argument of the handler that it extends. */
function javaTypesOf(handler: JavaClass, reader: AnnotationReader, { classes }: Migration): string[] {
  const mapped = listOf<string>(reader.one(handler.syntax, 'MappedTypes')?.value);
  if (mapped.length > 0) return mapped;
  const base = classes.lineage(named(handler.binaryName)).find((each) => !each.class && HANDLER.test(each.type.name));
  const [type] = base?.type.arguments ?? [];
  return type && !type.bound ? [type.name + '[]'.repeat(type.dimensions)] : [];
}
