import type { Problems } from '../../../base/errors';
import { didYouMean } from '../../../base/support/suggest';
import { readXmlFile } from '../../../base/xml';
import { Classpath, isClasspathLocation } from './classpath';
import { Load } from './load';
import { IBATIS_2 } from './mapper-files';
import { readMappersOption, settleMapperNames } from './mapper-search';
import { readMyBatisConfig } from './mybatis-config';
import { resolvePath } from './paths';
import { tagOf } from './spring/bean-files';
import { readBeansConfig } from './spring/beans-config';
import { readBootConfig } from './spring/boot-config';
import { isBootFile } from './spring/boot-files';
import { switchedOff } from './spring/switched-off';
import type { SourceOptions, Sources } from './types';

/** Reads the configuration file and finds the mapper files. What is wrong goes to `problems`; nothing is thrown. */
export function readSources(options: SourceOptions, problems: Problems): Sources {
  const { config } = options;
  const path = config === undefined || isClasspathLocation(config) ? undefined : resolvePath(config);
  const classpath =
    options.classpath === undefined ? Classpath.around(path) : Classpath.of(options.classpath, problems);
  const load = new Load(options, classpath, problems);

  const errorsBefore = problems.errors.length;
  if (config !== undefined && !load.refusesRemote(config, undefined)) {
    const file = path ?? load.requireFile(config, undefined);
    if (file !== undefined) problems.attempt(() => readConfigFile(file, load));
  }
  load.sources.switchedOff = problems.attempt(() => switchedOff(load)) ?? new Set();
  // A file that could not be read may well have had a use for them.
  if (problems.errors.length === errorsBefore) reportUnusedOptions(load);

  for (const [name, value] of Object.entries(options.settings ?? {})) load.settings.set(name, value);
  readMappersOption(load);
  settleMapperNames(load);
  return load.sources;
}

function readConfigFile(path: string, load: Load): void {
  if (isBootFile(path)) return readBootConfig(path, load);
  const root = readXmlFile(path);
  if (tagOf(root) === 'beans') return readBeansConfig(root, load);
  if (root.name === 'configuration') return readMyBatisConfig(root, load);
  if (root.name === 'sqlMapConfig' || root.name === 'sqlMap') {
    return load.problems.error('ibatis-2', `<${root.name}> ${IBATIS_2} Write a <configuration>.`, root.location);
  }
  const hint = root.name === 'mapper' ? ' List it in the mappers option.' : didYouMean(root.name, ['configuration']);
  const message = `A configuration file starts with <configuration> or Spring's <beans>, not <${root.name}>.${hint}`;
  load.problems.error('not-a-configuration', message, root.location);
}

function reportUnusedOptions({ options, usedOptions, problems }: Load): void {
  if (options.environment !== undefined && !usedOptions.has('environment')) {
    const hint = usedOptions.has('profiles') ? ' For Spring files, use the profiles option.' : '';
    problems.error('invalid-option', `The environment option needs a config file with <environments>.${hint}`);
  }
  if (options.propertySources?.length && !usedOptions.has('propertySources')) {
    problems.error('invalid-option', 'The propertySources option needs a Spring Boot file as the config option.');
  }
  if (options.profiles?.length && !usedOptions.has('profiles')) {
    problems.error('invalid-option', 'The profiles option needs a Spring file as the config option.');
  }
}
