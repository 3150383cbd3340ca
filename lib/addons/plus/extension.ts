import { BindingError, type Problems } from '../../base/errors';
import { isObject, type Class } from '../../base/support/values';
import { mapperClassOf } from '../../mapping/annotations/mapper-class';
import { EarlyFills } from '../../mapping/dynamic-sql/early-fills';
import type { ExpressionContext } from '../../mapping/expression';
import type { MapperDefinition, Signature, StatementDefinition } from '../../mapping/mapper/definitions';
import type { Declared } from '../../mapping/mapper/link/declarations';
import type { LinkEnvironment, LinkExtension } from '../../mapping/mapper/link/link-environment';
import { plusOptionsIn, type AddOn } from '../../runtime/config/add-on';
import type { FactoryOptions } from '../../runtime/config/options';
import type { PlusOptions } from '../../runtime/config/plus-options';
import type { Sources } from '../../runtime/config/sources';
import { readPlusOptions } from './config/read-options';
import { Completer } from './entities/completer';
import { Entities } from './entities/entities';
import type { Entity, Field } from './entities/entity';
import { forEachEntity } from './entities/find-entities';
import { entityTypeOf } from './mappers/entity-types';
import { ignoresOf } from './plugins/interceptor-ignore';
import type { PlusStatement, IgnoreStrategy } from './plus-statement';
import { autoResultMap, builtInStatements, ORIGINAL_VERSION } from './statements/built-in';
import { plusCodecs } from './values/codecs';

/** MyBatis-Plus as the core sees it. A factory that asks for none of it behaves as it would without. */
export const plusAddOn: AddOn = {
  defaultSettings: (options) => (plusOptionsIn(options).length > 0 ? { mapUnderscoreToCamelCase: true } : {}),
  codecs: plusCodecs,
  extend: (options, sources, environment, problems) => new PlusExtension(options, sources, environment, problems),
};

/** What a mapper class says of its namespace. */
interface Namespace {
  readonly entity: Entity | undefined;
  readonly ignoresOf: (name: string) => IgnoreStrategy | undefined;
}

/** Gives BaseMappers their statements, and each statement its entity, ids and fills. */
class PlusExtension implements LinkExtension {
  readonly keepsFirstStatement: boolean;
  readonly #options: PlusOptions;
  readonly #environment: LinkEnvironment;
  readonly #entities: Entities;
  readonly #hasEntities: boolean;
  readonly #completer: Completer;
  readonly #namespaces = new Map<string, Namespace>();

  constructor(options: FactoryOptions, sources: Sources, environment: LinkEnvironment, problems: Problems) {
    this.keepsFirstStatement = sources.plusProperties !== undefined || plusOptionsIn(options).length > 0;
    this.#options = readPlusOptions(options.plus, sources.plusProperties, problems);
    this.#environment = environment;
    this.#entities = new Entities(options.types ?? {}, this.#options.dbConfig ?? {}, environment, problems);
    this.#hasEntities = this.#entities.all.length > 0;
    this.#completer = new Completer(this.#options, environment);
    this.#warnOfUnusedSequence(problems);
    this.#warnOfLogicColumn(problems);
  }

  completeMapper(type: Class, definition: MapperDefinition, problems: Problems): MapperDefinition {
    const { namespace, location, signatures = [] } = definition;
    const entity = this.#entityOf(type, definition, problems);
    this.#namespaces.set(namespace, { entity, ignoresOf: ignoresOf(type) });
    if (!entity) return definition;
    const builtIn = builtInStatements(entity, this.#options.dbConfig ?? {}, location);
    const inherited = new Map(builtIn.map(({ signature }) => [signature.id, signature]));
    return {
      ...definition,
      resultMaps: [
        ...definition.resultMaps,
        ...(entity.autoResultMap && !entity.resultMap ? [autoResultMap(entity, location)] : []),
      ],
      statements: [...definition.statements, ...builtIn.map(({ statement }) => statement)],
      signatures: [
        ...inherited.values(),
        ...signatures.map((own) => withInheritedTypes(own, inherited.get(own.id), type)),
      ],
    };
  }

  ofStatement({ id, namespace, definition }: Declared<StatementDefinition>): PlusStatement {
    const { entity, ignoresOf: ignores } = this.#namespaces.get(namespace) ?? {};
    const { kind } = definition;
    const entities = this.#entities;
    const isLocked = definition.isBuiltIn && definition.id === 'updateById' && entity?.version;
    const complete = (call: ExpressionContext): void => {
      if (isLocked && !EarlyFills.current?.isAhead) checkHasLocker(call, isLocked);
      forEachEntity(call, entities, entity, (object, of) =>
        this.#completer.complete(object, of, kind as 'insert' | 'update', id),
      );
    };
    const fills = this.#hasEntities && (kind === 'insert' || kind === 'update') && !!this.#options.fill?.[kind];
    return {
      hasFills: fills,
      fillEarly: (earlyFills, object) => {
        const of = fills && entities.ofObject(object, entity?.type);
        if (of) this.#completer.fillEarly(earlyFills, object, of, kind, id);
      },
      entities,
      entity,
      writes: kind !== 'select',
      ignores: ignores?.(id.slice(namespace.length + 1).replace(/!selectKey$/, '')),
      environment: this.#environment,
      beforeValues: this.#hasEntities && (kind === 'insert' || kind === 'update') ? complete : undefined,
    };
  }

  #entityOf(type: Class, { namespace, location }: MapperDefinition, problems: Problems): Entity | undefined {
    const reference = entityTypeOf(type);
    try {
      return reference === undefined ? undefined : this.#entities.named(reference);
    } catch (error) {
      if (!(error instanceof BindingError)) throw error;
      return void problems.error('missing-entity', `${namespace} extends BaseMapper, but ${error.message}`, location);
    }
  }

  /**
   * If `logicDeleteField` is a column's name instead of a property's, Java finds no field, and deletes rows for good.
   */
  #warnOfLogicColumn(problems: Problems): void {
    const name = this.#options.dbConfig?.logicDeleteField;
    if (!name) return;
    for (const entity of this.#entities.all) {
      const column = entity.logic || entity.columns.has(name) ? undefined : entity.byColumnName.get(name.toLowerCase());
      if (!column) continue;
      const message = `logicDeleteField takes a property, so ${entity.name} is deleted for good. Write "${column.property}".`;
      return problems.warn('ignored-property', message);
    }
  }

  /** Applications mark every entity with a sequence, and have no key generator where the database has no sequences. */
  #warnOfUnusedSequence(problems: Problems): void {
    if (this.#options.dbConfig?.keyGenerator || !this.#environment.syntax.semantics.sequences) return;
    const entity = this.#entities.all.find(
      ({ keySequence, key }) => keySequence !== undefined && key?.idType === 'INPUT',
    );
    if (entity)
      problems.warn(
        'ignored-property',
        `The keySequence of ${entity.name} has no effect until plus.dbConfig has a keyGenerator.`,
      );
  }
}

/** A method that is declared again with no `@Params` takes what BaseMapper's does. */
function withInheritedTypes(own: Signature, inherited: Signature | undefined, type: Class): Signature {
  const hasParams = mapperClassOf(type).methods.get(own.id)?.params !== undefined;
  const parameterType = hasParams ? own.parameterType : inherited?.parameterType;
  return { ...own, parameterType, parameterTypes: { ...inherited?.parameterTypes, ...own.parameterTypes } };
}

function checkHasLocker(call: ExpressionContext, { property, valueIn }: Field): void {
  const object = call.lookup('et');
  if (!isObject(object) || valueIn(object) === null) return;
  const parameter = call.lookup('_parameter') as object;
  if (parameter instanceof Map ? parameter.has(ORIGINAL_VERSION) : ORIGINAL_VERSION in parameter) return;
  throw new BindingError(`The entity has a ${property}, but nothing checks it. Add optimisticLocker() to the plugins.`);
}
