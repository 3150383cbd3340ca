import { oneOf } from '../../../base/support/option-checks';

export const idType = oneOf('AUTO', 'NONE', 'INPUT', 'ASSIGN_ID', 'ASSIGN_UUID');
export const strategy = oneOf('DEFAULT', 'NOT_NULL', 'NOT_EMPTY', 'ALWAYS', 'IGNORED', 'NEVER');
