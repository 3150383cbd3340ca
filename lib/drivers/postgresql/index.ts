import type { Driver } from '../driver';
import { adoptConnection, adoptPool } from './adopt';
import { createConnector } from './connect/connector';
import { classify, explain } from './errors';

export const postgresqlDriver: Driver = { configure: createConnector, adoptPool, adoptConnection, classify, explain };
