import { type Queryable, queryOne } from '@trueup/postgres';

/** The actor of what nobody asked for by name, such as noticing a change of schema. */
export const SYSTEM_ACTOR = 'trueup';

export interface OperatorAction {
  actor: string;
  action: string;
  note?: string;
  details: object;
}

export async function audit(
  db: Queryable,
  { actor, action, note, details }: OperatorAction,
): Promise<bigint> {
  const { id } = await queryOne<{ id: string }>(
    db,
    'INSERT INTO audit_log (actor, action, note, details) VALUES ($1, $2, $3, $4) RETURNING id',
    [actor, action, note, JSON.stringify(details)],
  );
  return BigInt(id);
}
