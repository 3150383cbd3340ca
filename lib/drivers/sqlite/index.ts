import type { Driver } from '../driver';
import { adoptConnection, adoptPool, createConnector } from './connector';
import { classify, explain } from './errors';

export const sqliteDriver: Driver = { configure: createConnector, adoptPool, adoptConnection, classify, explain };
