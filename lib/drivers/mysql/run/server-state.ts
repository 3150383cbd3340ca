import type { Cells } from '../../../mapping/types/columns';
import { mysqlDialect } from '../../../sql/dialects/mysql';
import { syntaxUnder } from '../sql-mode';
import { STATUS, type Client } from '../wire/client';

const VARIABLES = `sql_mode max_allowed_packet autocommit
  character_set_client character_set_results collation_connection version`.split(/\s+/);

/** As bytes, which read the same in every character set. The limit overrides sql_select_limit. */
export const STATE_QUERY = `select ${VARIABLES.map((name) => `cast(@@${name} as binary)`).join(', ')} limit 1`;

const states = new WeakMap<Client, ServerState>();

/** What the server has told of one connection's session. On the application's connection, it is kept between our uses. */
export class ServerState {
  /** False until the server is asked, and after a statement that may have changed the answer. */
  known = false;
  /** The flags of the last answer. */
  status = 0;
  syntax = mysqlDialect.syntax;
  maxPacket = Infinity;
  isMariadb = false;
  /** From MySQL 8 on, `information_schema` is read from InnoDB tables, within the session's transaction. */
  hasDataDictionary = true;
  /** Assignments that bring the session's character sets back, unless they are all utf8mb4. */
  otherCharsets: string | undefined;
  /** MySQL started with autocommit=0 flags it as on, until the session changes it. */
  #flagIsWrong = false;

  static of(client: Client): ServerState {
    let state = states.get(client);
    if (!state) states.set(client, (state = new ServerState()));
    return state;
  }

  /** From MySQL 8 on, a prepared statement converts its values to types that its earlier executions have set. */
  get keepsParameterTypes(): boolean {
    return this.hasDataDictionary;
  }

  get inTransaction(): boolean {
    return (this.status & STATUS.inTransaction) !== 0;
  }

  get autoCommit(): boolean {
    return (this.status & STATUS.autoCommit) !== 0 && !this.#flagIsWrong;
  }

  /** Takes the row of {@link STATE_QUERY}, once `status` is that of its answer. */
  read(row: Cells): void {
    const [sqlMode = '', maxPacket, autoCommit = '', client, results, collation = '', version = ''] = row.map(String);
    const isUtf8 = client === 'utf8mb4' && results === 'utf8mb4' && collation.startsWith('utf8mb4_');
    this.known = true;
    this.syntax = syntaxUnder(sqlMode);
    this.maxPacket = Number(maxPacket);
    this.isMariadb = /mariadb/i.test(version);
    this.hasDataDictionary = !this.isMariadb && !version.startsWith('5.');
    this.otherCharsets = isUtf8
      ? undefined
      : `character_set_client = ${client}, character_set_results = ${results}, collation_connection = '${collation}'`;
    this.#flagIsWrong = (this.status & STATUS.autoCommit) !== 0 && !/^(?:1|on)$/i.test(autoCommit);
  }
}
