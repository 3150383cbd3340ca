import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import type { Problems } from '../../../base/errors';
import { fillVariables, type Variables } from '../../../base/support/variables';
import { childElements, type XmlElement } from '../../../base/xml';
import { readPropertiesFile } from '../../../runtime/config/sources/properties-file';

/** What `${name}` stands for: the file that `<properties>` names, and over it the command line's. */
export function readVariables(root: XmlElement, given: Variables, problems: Problems): Variables {
  const entries = childElements(root, 'properties').flatMap(({ attributes, location }) => {
    const { resource, url } = attributes;
    const name = fillVariables(resource ?? url ?? '', given);
    if (resource === undefined && !/^file:/i.test(name)) {
      problems.error('invalid-value', '<properties> needs a resource, or a url that starts with file:.', location);
      return [];
    }
    const path = resource === undefined ? unescape(name.replace(/^file:(?:\/\/)?(?:\/(?=\w:))?/i, '')) : name;
    const folders = [dirname(location.file), '.', 'src/main/resources'];
    const found = folders.map((folder) => resolve(folder, path)).find((each) => existsSync(each));
    if (found !== undefined) return readPropertiesFile(found);
    // It often holds only the password, is not committed, and is not needed under --database.
    problems.warn('missing-resource', `Can't find ${name} in: ${folders.join(', ')}.`, location);
    return [];
  });
  return new Map([...entries.map(({ name, value }) => [name, value] as const), ...given]);
}
