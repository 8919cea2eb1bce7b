import type { Connection, Database } from './database';

/** Runs `work` with a connection. One that saw an error is closed, which also ends what it had begun. */
export async function withConnection<T>(
  db: Database,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const connection = await db.connect();
  try {
    const result = await work(connection);
    connection.release();
    return result;
  } catch (error) {
    connection.release(true);
    throw error;
  }
}

export function inTransaction<T>(db: Database, work: (tx: Connection) => Promise<T>): Promise<T> {
  return transact(db, 'BEGIN', work);
}

/** Every query in `work` sees the database as it stood at the first one. */
export function inSnapshot<T>(db: Database, work: (tx: Connection) => Promise<T>): Promise<T> {
  return transact(db, 'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY', work);
}

function transact<T>(db: Database, begin: string, work: (tx: Connection) => Promise<T>) {
  return withConnection(db, async (tx) => {
    await tx.query(begin);
    const result = await work(tx);
    // After a swallowed error Postgres answers COMMIT with ROLLBACK, and raises nothing.
    const { command } = await tx.query('COMMIT');
    if (command !== 'COMMIT') throw new Error('The transaction was rolled back by the server');
    return result;
  });
}
