import type { Problems } from '../../../../base/errors';
import type { Property } from '../properties-file';
import { spelledBy } from './keys';
import type { SpringProperties } from './spring-properties';

const has = (...names: string[]): boolean => names.every((name) => process.env[name] !== undefined);

/** How Spring Boot tells each. The first that holds is the one. */
const PLATFORMS: Readonly<Record<string, () => boolean>> = {
  'cloud-foundry': () => has('VCAP_APPLICATION') || has('VCAP_SERVICES'),
  heroku: () => has('DYNO'),
  sap: () => has('HC_LANDSCAPE'),
  nomad: () => has('NOMAD_ALLOC_ID'),
  kubernetes: () =>
    Object.keys(process.env).some((name) => name.endsWith('_SERVICE_HOST') && has(name.replace(/HOST$/, 'PORT'))),
  'azure-app-service': () => has('WEBSITE_SITE_NAME', 'WEBSITE_INSTANCE_ID', 'WEBSITE_RESOURCE_GROUP', 'WEBSITE_SKU'),
  'aws-ecs': () => process.env.AWS_EXECUTION_ENV?.startsWith('AWS_ECS') ?? false,
  none: () => true,
};
const NAMES = Object.keys(PLATFORMS);

/** Whether the process runs on the platform that a document's `on-cloud-platform` names. */
export function runsOn({ value, location }: Property, properties: SpringProperties, problems: Problems): boolean {
  const wanted = spelledBy(value, NAMES);
  if (wanted === undefined) {
    const message = `on-cloud-platform takes one of ${NAMES.join(', ')}, not "${value}". This document does not apply.`;
    problems.warn('invalid-value', message, location);
  }
  const enforced = spelledBy(properties.get('spring.main.cloud-platform')?.value.trim() ?? '', NAMES);
  return wanted === (enforced ?? NAMES.find((name) => PLATFORMS[name]!()));
}
