import { BindingError, formatProblem, Problems, type SourceLocation } from '../../../base/errors';
import { Memo } from '../../../base/support/memo';
import { describeValue } from '../../../base/support/values';
import type { XmlElement, XmlNode } from '../../../base/xml';
import type { JavaType } from '../../../jvm/types/java-type';
import type { ParameterTypes } from '../../dynamic-sql/declared-types';
import type { ParameterMapping } from '../../dynamic-sql/parameter-mapping';
import { readNodes } from '../../dynamic-sql/read-nodes';
import { whileRendering, type StatementExtension } from '../../dynamic-sql/statement-extension';
import { SqlTemplate, type SqlSource } from '../../dynamic-sql/template';
import type { StatementBody } from '../definitions';
import type { LanguageDriver } from '../language-driver';
import { readScript, writeScript } from '../xml/script';
import type { Declarations } from './declarations';
import { expandIncludes } from './includes';
import type { LinkEnvironment } from './link-environment';
import { checkPlaceholders } from './placeholders';

export interface SourceOwner {
  readonly id: string;
  readonly namespace: string;
  readonly location: SourceLocation;
  readonly lang: string | undefined;
  readonly parameterTypes: ParameterTypes;
  readonly keyTypes: ReadonlyMap<string, JavaType> | undefined;
  readonly parameterMap: readonly ParameterMapping[] | undefined;
  readonly fragments: Declarations<XmlElement>;
  readonly extension: StatementExtension | undefined;
}

const BUILT_IN_LANGUAGE = /^(?:org\.apache\.ibatis\.scripting\.\w+\.)?(xml|raw)(?:LanguageDriver)?$/i;

/** Turns a statement's body into what renders its SQL. */
export function linkSource(
  body: StatementBody,
  owner: SourceOwner,
  environment: LinkEnvironment,
  problems: Problems,
): SqlSource {
  const { id, location } = owner;
  const context = { statement: id, databaseId: environment.databaseId };
  const language = findLanguage(owner, environment, problems);
  if (typeof body === 'function') {
    return computedSource(owner, environment, (parameter) => {
      const script = body(parameter, context);
      const compiled = typeof language === 'object' ? language.compile(script, context) : script;
      return typeof compiled === 'function' ? compiled(parameter) : compiled;
    });
  }
  const written = typeof body === 'string' ? readScript(body, location, environment.variables, problems) : body;
  let nodes = expandIncludes(written, { ...owner, variables: environment.variables }, problems);
  if (typeof language === 'object') {
    const compiled = language.compile(writeScript(nodes), context);
    if (typeof compiled === 'function') return computedSource(owner, environment, compiled);
    nodes = readScript(compiled, location, environment.variables, problems);
  }
  const template = templateOf(nodes, owner, environment, problems, false);
  if (language === 'raw' && template.nodes.some(({ kind }) => kind !== 'text')) {
    problems.error('raw-language', 'A statement in the RAW language takes no dynamic SQL and no ${}.', location);
  }
  return template;
}

function findLanguage(
  { lang, location }: SourceOwner,
  environment: LinkEnvironment,
  problems: Problems,
): LanguageDriver | string {
  const name = lang ?? environment.settings.defaultScriptingLanguage;
  if (name === undefined) return 'xml';
  const { aliases, languages } = environment;
  const found = aliases.standIn(languages, name) ?? BUILT_IN_LANGUAGE.exec(aliases.resolve(name))?.[1]?.toLowerCase();
  if (found) return found;
  // MyBatis-Plus's driver reads the same language.
  if (name.endsWith('MybatisXMLLanguageDriver')) return 'xml';
  const message = `The language ${name} has no stand-in. Add one under that name to the "languages" option.`;
  problems.warn('missing-language', message, lang === undefined ? undefined : location);
  const fail = (): never => {
    throw new BindingError(message);
  };
  return { compile: () => fail };
}

function templateOf(
  body: readonly XmlNode[],
  { id, parameterTypes, keyTypes, parameterMap, extension }: SourceOwner,
  environment: LinkEnvironment,
  problems: Problems,
  confidential: boolean,
): SqlTemplate {
  const nodes = readNodes(body, environment, problems);
  const names = checkPlaceholders(nodes, environment, problems);
  if (!confidential) for (const name of names) environment.propertyNames.learn(parameterTypes.whole, name);
  return new SqlTemplate(
    nodes,
    { id, parameterTypes, names, keyTypes, parameterMap, confidential, extension },
    environment,
  );
}

const TEMPLATE_BYTES_PER_CHARACTER = 10;

/** For SQL that the application's code gives at each call. Most give a few texts over and over. */
function computedSource(
  owner: SourceOwner,
  environment: LinkEnvironment,
  compute: (parameter: unknown) => unknown,
): SqlSource {
  const templates = new Memo<SqlTemplate>();
  return {
    withTypes: (change) =>
      computedSource({ ...owner, parameterTypes: change(owner.parameterTypes) }, environment, compute),
    render(parameter, willRun) {
      const text = whileRendering(owner.extension, () => compute(parameter));
      if (typeof text !== 'string')
        throw new BindingError(`A provider must return a string, not ${describeValue(text)}.`);
      let template = templates.get(text);
      if (!template) {
        const problems = new Problems();
        const written = readScript(text, owner.location, environment.variables, problems);
        const body = expandIncludes(written, { ...owner, variables: environment.variables }, problems);
        template = templateOf(body, owner, environment, problems, true);
        if (problems.errors.length > 0) throw new BindingError(problems.errors.map(formatProblem).join('\n'));
        templates.set(text, template, 2000 + TEMPLATE_BYTES_PER_CHARACTER * text.length);
      }
      return template.render(parameter, willRun);
    },
  };
}
