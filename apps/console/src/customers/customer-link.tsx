import { Link } from 'wouter';
import { type Query, withQuery } from '../address/with-query';

export function CustomerLink({ id, filters }: { id: string; filters?: Query }) {
  return (
    <Link className="name" title={id} href={withQuery('/customers/statement', { id, ...filters })}>
      {id.trim() === '' ? '(blank)' : id}
    </Link>
  );
}
