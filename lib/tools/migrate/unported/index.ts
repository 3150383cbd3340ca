import { reportUnread } from '../config/unread';
import type { Migration } from '../migration';
import type { MigrationPlan } from '../plan';
import { reportAnnotations } from './annotations';
import { reportAspects } from './aspects';
import { reportDataSources } from './data-sources';
import { reportSettings, reportTenants } from './settings';

/** Reports the Java code around the mappers that changes what they store or give, and that nothing stands in for. */
export function reportUnported({ layer, standIns }: MigrationPlan, migration: Migration): void {
  reportAspects(layer, migration);
  reportAnnotations(layer, migration);
  reportSettings(migration);
  reportUnread(migration);
  if (!standIns.plugins.some(({ name, code }) => /tenant/i.test(name) || code.includes('tenantLine(')))
    reportTenants(migration);
  reportDataSources(layer, migration);
}
