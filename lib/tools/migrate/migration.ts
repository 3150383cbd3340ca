import type { Sources } from '../../runtime/config/sources';
import type { NameScope } from '../codegen';
import type { Classes } from '../java-reader/classes';
import type { FoundConfig } from './config/find';
import type { MapperXml } from './mapper-xml';
import type { Models } from './models/models';
import type { Project } from './project';
import type { Report } from './report';

/** What the steps of one migration share. */
export interface Migration {
  readonly project: Project;
  readonly config: FoundConfig | undefined;
  /** What the configuration in use says. */
  readonly sources: Sources | undefined;
  readonly classes: Classes;
  readonly xml: MapperXml;
  readonly models: Models;
  /** index.ts passes on every export, so they all take their names from here. */
  readonly names: NameScope;
  /** The SQL and expressions of the XML, and of the annotations that have been read. */
  readonly sql: string[];
  readonly report: Report;
}
