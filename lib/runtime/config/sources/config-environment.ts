import { didYouMean } from '../../../base/support/suggest';
import { childElements, type XmlElement } from '../../../base/xml';
import { componentOf, onlyChild } from './config-elements';
import type { Load } from './load';
import type { Component } from './types';

/** These concern how Java closes a connection. Here a connection always goes back to its owner as it came. */
const TRANSACTION_PROPERTIES = ['closeConnection', 'skipSetAutoCommitOnClose'];

/** Reads the chosen `<environment>`. */
export function readEnvironments(element: XmlElement, load: Load): void {
  const { options, problems } = load;
  load.usedOptions.add('environment');
  const id = options.environment ?? element.attributes.default;
  if (id === undefined) return;
  const environments = childElements(element, 'environment');
  const chosen = environments.find(({ attributes }) => attributes.id === id);
  if (!chosen) {
    if (options.hasDataSource && options.environment === undefined) return;
    const ids = environments.flatMap(({ attributes }) => attributes.id ?? []);
    const hint = didYouMean(id, ids) || ` There are: ${ids.join(', ') || 'none'}.`;
    problems.error('unknown-environment', `No <environment> has the id "${id}".${hint}`, element.location);
    return;
  }

  const required = (name: string): Component | undefined => {
    const child = onlyChild(chosen, name, problems);
    if (!child) problems.error('missing-element', `<environment> needs a <${name}>.`, chosen.location);
    return componentOf(child);
  };
  const manager = required('transactionManager');
  if (manager) readTransactionManager(manager, load);
  const dataSource = !options.hasDataSource
    ? required('dataSource')
    : load.readsDataSource && componentOf(onlyChild(chosen, 'dataSource', problems));
  if (!dataSource) return;
  load.declareDataSource({ type: dataSource.name, properties: dataSource.properties, location: dataSource.location });
}

function readTransactionManager({ name, properties, location }: Component, { sources, problems }: Load): void {
  const type = sources.typeAliases.find(({ alias }) => alias?.toLowerCase() === name.toLowerCase())?.type ?? name;
  if (/^managed$|\.ManagedTransactionFactory$/i.test(type)) sources.transactionManager = 'MANAGED';
  else if (!/^jdbc$|\.(Jdbc|SpringManaged)TransactionFactory$/i.test(type)) {
    problems.error('invalid-value', `The transaction manager "${name}" is not known. Use JDBC or MANAGED.`, location);
  }
  for (const property of properties.keys()) {
    if (TRANSACTION_PROPERTIES.includes(property)) continue;
    problems.warn('ignored-property', `The transaction manager's property "${property}" has no effect.`, location);
  }
}
