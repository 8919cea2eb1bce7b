import type { ReportDefinition, ReportList } from '@trueup/api';
import { Link } from 'wouter';
import { useAnswer } from '../api/use-answer';
import { asSentence } from '../format/words';
import { NotFoundScreen } from '../shell/not-found-screen';
import { Loaded } from '../ui/loaded';
import { Screen } from '../ui/screen';
import { ReportScreen } from './report-screen';

/** The list of reports, or the one named. A report that the API gains appears here by itself. */
export function ReportsScreen({ name }: { name?: string }) {
  const answer = useAnswer<ReportList>('/reports');
  if (name !== undefined && answer.data) {
    const definition = answer.data.reports.find((one) => one.name === name);
    return definition ? <ReportScreen definition={definition} /> : <NotFoundScreen />;
  }
  return (
    <Screen title="Reports" lead="Each can be narrowed, linked to and downloaded.">
      <Loaded answer={answer}>
        {({ reports }) => (
          <ul className="report-list">
            {reports.map((definition) => (
              <ReportLink key={definition.name} {...definition} />
            ))}
          </ul>
        )}
      </Loaded>
    </Screen>
  );
}

function ReportLink({ name, title, description }: ReportDefinition) {
  return (
    <li>
      <Link className="card padded" href={name === 'revenue' ? '/revenue' : `/reports/${name}`}>
        <h2>{title}</h2>
        <p className="muted">{asSentence(description)}</p>
      </Link>
    </li>
  );
}
