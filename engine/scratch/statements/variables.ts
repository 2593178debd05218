/** Every system variable, but for the optimizer's, which query/settings has. */
import { unsupported } from '../../sql/sql-error';
import type { IsolationLevel } from '../../sql/statements/syntax';
import type { Instance } from '../instance';
import type { Connection } from './connection';
import { POOL_STATUS, POOL_VARIABLES } from './pool-variables';
import { flag, integer, oneOf } from './variable-kinds';

export type VariableValue = string | number;

export interface Variable {
  scope: 'global' | 'session' | 'both';
  /** The default; or for a variable whose value is kept elsewhere, how to read it. */
  value: VariableValue | ((instance: Instance) => VariableValue);
  /** The default of one whose value is kept elsewhere. */
  usual?: VariableValue;
  /** What a text stands for, and undefined if it is no value of this variable. Absent for a read-only one. */
  parse?(text: string): VariableValue | undefined;
  /** SHOW VARIABLES gives it as ON or OFF. */
  isFlag?: boolean;
  /** Puts a new value into effect, before it is stored. The connection is absent for SET GLOBAL. */
  apply?(value: VariableValue, instance: Instance, connection?: Connection): void;
}

/** A variable that scripts often set, and that has only one value here. */
const only = (scope: Variable['scope'], value: string): Variable => ({
  scope,
  value,
  parse(text) {
    if (text.toUpperCase() === value.toUpperCase()) return value;
    throw unsupported(`The value '${text}'`, `In a scratch database this variable is always '${value}'.`);
  },
});

const fixed = (value: Variable['value']): Variable => ({ scope: 'global', value });

export const isolationText = (level: IsolationLevel): string => level.replace(' ', '-');

export const VARIABLES: Record<string, Variable> = {
  autocommit: {
    scope: 'both',
    value: 1,
    ...flag,
    apply(value, _, connection) {
      if (value && connection && !connection.autocommit) connection.commit();
    },
  },
  transaction_isolation: {
    scope: 'both',
    value: 'REPEATABLE-READ',
    ...oneOf('READ-UNCOMMITTED', 'READ-COMMITTED', 'REPEATABLE-READ', 'SERIALIZABLE'),
  },
  transaction_read_only: { scope: 'both', value: 0, ...flag },
  /** Seconds since 1970 at which the connection's clock stands still; 0 lets it run. */
  timestamp: { scope: 'session', value: 0, parse: (text) => (/^\d+(\.\d+)?$/.test(text) ? Number(text) : undefined) },
  innodb_default_row_format: { scope: 'global', value: 'dynamic', ...oneOf('redundant', 'compact', 'dynamic') },
  /** A wait ends only as a script or the user says, so the number has no effect. */
  innodb_lock_wait_timeout: { scope: 'both', value: 50, ...integer(1, 2 ** 30) },
  foreign_key_checks: { scope: 'both', value: 1, ...flag },
  unique_checks: { scope: 'both', value: 1, ...flag },
  time_zone: only('both', '+00:00'),
  sql_mode: only(
    'both',
    'ONLY_FULL_GROUP_BY,STRICT_TRANS_TABLES,NO_ZERO_IN_DATE,NO_ZERO_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_AUTO_CREATE_USER,NO_ENGINE_SUBSTITUTION',
  ),
  default_storage_engine: only('both', 'InnoDB'),
  character_set_client: only('both', 'utf8mb4'),
  character_set_connection: only('both', 'utf8mb4'),
  character_set_results: only('both', 'utf8mb4'),
  collation_connection: only('both', 'utf8mb4_general_ci'),
  character_set_server: only('both', 'latin1'),
  character_set_database: only('both', 'latin1'),
  auto_increment_increment: fixed(1),
  auto_increment_offset: fixed(1),
  version: fixed('5.7.29-innodb-explorer'),
  version_comment: fixed('A scratch database of InnoDB Explorer'),
  datadir: fixed(({ database }) => `${database.path}/`),
  innodb_autoinc_lock_mode: fixed(1),
  innodb_checksum_algorithm: fixed('crc32'),
  innodb_deadlock_detect: { ...fixed(1), isFlag: true },
  innodb_doublewrite: { ...fixed(1), isFlag: true },
  innodb_file_per_table: { ...fixed(1), isFlag: true },
  innodb_flush_log_at_trx_commit: fixed(1),
  innodb_log_buffer_size: fixed(({ database }) => database.log.buffer.size),
  innodb_log_file_size: fixed(({ database }) => database.log.ring.files[0].size),
  innodb_log_files_in_group: fixed(({ database }) => database.log.ring.files.length),
  innodb_page_size: fixed(({ database }) => database.system.format.pageSize),
  innodb_rollback_segments: {
    scope: 'global',
    value: 128,
    ...integer(1, 128),
    apply: (count, { transactions }) => void (transactions.segmentsInUse = Number(count)),
  },
  ...POOL_VARIABLES,
};

export const OLDER_NAMES: Record<string, string> = {
  tx_isolation: 'transaction_isolation',
  tx_read_only: 'transaction_read_only',
};

/** The counters of SHOW STATUS. */
export const STATUS: Record<string, (instance: Instance) => VariableValue> = {
  ...POOL_STATUS,
  Innodb_page_size: ({ database }) => database.system.format.pageSize,
};
