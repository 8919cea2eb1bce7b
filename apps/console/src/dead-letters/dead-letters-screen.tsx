import type { DeadLetter, DeadLetterPage } from '@trueup/api';
import { useState } from 'react';
import { useFilters } from '../address/use-address';
import { LIVE, usePages } from '../api/use-answer';
import { counted } from '../format/figures';
import { inWords } from '../format/words';
import { Card } from '../ui/card';
import { Dialog } from '../ui/dialog';
import { Empty } from '../ui/empty';
import { ChoiceFilter, TextFilter } from '../ui/fields';
import { LoadMore } from '../ui/load-more';
import { Loaded } from '../ui/loaded';
import { OperatorOnly } from '../ui/operator-only';
import { Screen } from '../ui/screen';
import { type Column, Table } from '../ui/table';
import { Time } from '../ui/time';
import { ReplayForm } from './letter-actions';
import { LetterDialog, LetterState } from './letter-dialog';

const columnsOf = (open: (id: string) => void): Column<DeadLetter>[] => [
  {
    title: 'Reason',
    isProse: true,
    cell: ({ id, reason, detail }) => (
      <>
        <button className="link" onClick={() => open(id)}>
          {inWords(reason)}
        </button>
        <p className="muted small clamped">{detail}</p>
      </>
    ),
  },
  {
    title: 'Source row',
    cell: ({ source_table, source_key }) => (
      <span className="name">
        {source_table ?? '—'} {source_key}
      </span>
    ),
  },
  {
    title: 'Customer',
    cell: (letter) => <span className="name">{letter.customer_id ?? '—'}</span>,
  },
  { title: 'Held since', cell: (letter) => <Time at={letter.created_at} /> },
  { title: 'State', cell: (letter) => <LetterState letter={letter} /> },
];

export function DeadLettersScreen() {
  const [{ state, customer, source, key, letter }, change] = useFilters();
  const pages = usePages<DeadLetterPage>('/dead-letters', { state, customer, source, key }, LIVE);
  const [isReplaying, setReplaying] = useState(false);
  const count = pages.error ? undefined : pages.data?.[0]?.count;
  const isNarrowed = (customer ?? source ?? key) !== undefined;

  const replayAll = Boolean(count) && !isNarrowed && !state && (
    <OperatorOnly>
      <button onClick={() => setReplaying(true)}>Replay all</button>
    </OperatorOnly>
  );
  return (
    <Screen
      title="Dead letters"
      lead="Changes that broke a rule or could not be read. They count for nothing until they are fixed."
    >
      <div className="filters" role="search">
        <ChoiceFilter
          label="Show"
          value={state}
          options={{ '': 'Open', all: 'Open and closed' }}
          onChange={(state) => change({ state })}
        />
        <TextFilter
          label="Customer"
          value={customer}
          onChange={(customer) => change({ customer })}
        />
        <TextFilter label="Source table" value={source} onChange={(source) => change({ source })} />
        <TextFilter label="Key" value={key} onChange={(key) => change({ key })} />
      </div>
      <Card title={count ? counted(count, 'dead letter') : 'Dead letters'} actions={replayAll}>
        <Loaded answer={pages}>
          {(loaded) =>
            count ? (
              <Table
                label="Dead letters"
                columns={columnsOf((letter) => change({ letter }))}
                rows={loaded.flatMap((page) => page.dead_letters)}
                keyOf={({ id }) => id}
              />
            ) : isNarrowed ? (
              <Empty title="None matches">Each filter takes the whole name.</Empty>
            ) : (
              <Empty title="Nothing is held">A change that cannot be posted will wait here.</Empty>
            )
          }
        </Loaded>
        <LoadMore pages={pages} />
      </Card>
      {letter && <LetterDialog key={letter} id={letter} onClose={() => change({ letter: null })} />}
      {isReplaying && (
        <Dialog title="Replay every open dead letter" onClose={() => setReplaying(false)}>
          <ReplayForm chosen={{ all: true }} />
        </Dialog>
      )}
    </Screen>
  );
}
