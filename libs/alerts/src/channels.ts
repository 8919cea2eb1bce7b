import { createHmac } from 'node:crypto';
import type { Config, Environment } from '@trueup/config';
import { packageFile } from '@trueup/runtime';
import type { Notice } from './alert';
import { consoleLink } from './console-link';

export interface Post {
  url: string;
  body: string;
  headers?: Record<string, string>;
}

export interface Channel {
  name: string;
  toPost(notice: Notice): Post;
  /** Set where the receiver forgets an alert unless it keeps hearing of it. */
  repeatMs?: number;
  /** Set where the receiver limits how often it may be told. */
  spacingMs?: number;
}

interface Page extends Notice {
  pipeline: string;
  /** The incident's identity at the receiver. */
  key: string;
  runbook: string;
  /** The console's page for it, where the console has a known address. */
  link?: string;
}

const PAGERDUTY_URL = 'https://events.pagerduty.com/v2/enqueue';
/** PagerDuty's limit. */
const SUMMARY_CHARS = 1_024;
const SLACK_TEXT_CHARS = 3_500;
// Without an end, Alertmanager would resolve the alert five minutes after it last heard from us.
const ALERTMANAGER_LIFETIME_MS = 30 * 86_400_000;

const headline = ({ pipeline, summary }: Page) => `TrueUp ${pipeline}: ${summary}`;
const severityOf = ({ cause }: Page) => (cause === 'test' ? 'info' : 'critical');
const cut = (text: string, chars: number) =>
  text.length > chars ? `${text.slice(0, chars - 1).toWellFormed()}…` : text;

function toPagerDuty(page: Page, routingKey: string): object {
  const event = { routing_key: routingKey, event_action: page.action, dedup_key: page.key };
  if (page.action === 'resolve') return event;
  return {
    ...event,
    payload: {
      summary: cut(headline(page), SUMMARY_CHARS),
      source: `trueup/${page.pipeline}`,
      severity: severityOf(page),
      class: page.cause,
      custom_details: { ...page.details, next_step: page.nextStep, runbook: page.runbook },
    },
    links: [
      { href: page.link, text: 'Open in TrueUp' },
      { href: page.runbook, text: 'Runbook' },
    ].filter(({ href }) => href?.startsWith('http')),
  };
}

function toAlertmanager(page: Page): object {
  const lifetimeMs = page.action === 'trigger' ? ALERTMANAGER_LIFETIME_MS : 0;
  const endsAt = Math.max(Date.now() + lifetimeMs, Date.parse(page.openedAt) + 1);
  return [
    {
      // Labels are the alert's identity, so amounts go in the annotations.
      labels: {
        alertname: 'TrueUp',
        pipeline: page.pipeline,
        cause: page.cause,
        severity: severityOf(page),
      },
      annotations: {
        summary: headline(page),
        description: JSON.stringify(page.details),
        next_step: page.nextStep,
        runbook_url: page.runbook,
      },
      generatorURL: page.link,
      startsAt: page.openedAt,
      endsAt: new Date(endsAt).toISOString(),
    },
  ];
}

function toSlack(page: Page): object {
  // Cut by itself, or a long summary would crowd out what to do about it.
  const summary = cut(headline(page), SUMMARY_CHARS);
  const lines =
    page.action === 'resolve'
      ? [`Resolved. ${summary}`]
      : [
          summary,
          `Next: ${page.nextStep}`,
          ...(page.link ? [`Console: ${page.link}`] : []),
          `Runbook: ${page.runbook}`,
          ...Object.values(page.details)
            .filter(Array.isArray)
            .flat()
            .filter((line) => typeof line === 'string'),
        ];
  // Unescaped, a customer's name could become a mention or a link.
  const text = cut(lines.join('\n'), SLACK_TEXT_CHARS)
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
  return { text, mrkdwn: false };
}

function toWebhook(page: Page, url: string, secret: string): Post {
  const { nextStep, openedAt, ...rest } = page;
  const body = JSON.stringify({ ...rest, next_step: nextStep, opened_at: openedAt });
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signature = createHmac('sha256', secret).update(`${timestamp}.${body}`).digest('hex');
  return {
    url,
    body,
    headers: { 'trueup-timestamp': timestamp, 'trueup-signature': `sha256=${signature}` },
  };
}

/** The channels that this process has been given the addresses of. */
export function channelsOf(env: Environment, config: Config): Channel[] {
  const page = (notice: Notice): Page => ({
    ...notice,
    pipeline: config.name,
    key: `trueup/${config.name}/${notice.cause}`,
    runbook: `${config.alerts.runbook_url ?? packageFile('docs', 'runbooks.md')}#${notice.cause}`,
    link: config.api.public_url && consoleLink(config.api.public_url, notice),
  });
  const posting = (url: string, format: (page: Page) => object) => (notice: Notice) => ({
    url,
    body: JSON.stringify(format(page(notice))),
  });
  const channels: Channel[] = [];

  const routingKey = env.optional('TRUEUP_PAGERDUTY_ROUTING_KEY');
  if (routingKey) {
    const url = env.optional('TRUEUP_PAGERDUTY_URL') ?? PAGERDUTY_URL;
    channels.push({
      name: 'pagerduty',
      toPost: posting(url, (one) => toPagerDuty(one, routingKey)),
    });
  }
  const alertmanager = env.optional('TRUEUP_ALERTMANAGER_URL');
  if (alertmanager) {
    const url = alertmanager.replace(/(\/api\/v2\/alerts)?\/*$/, '/api/v2/alerts');
    channels.push({ name: 'alertmanager', toPost: posting(url, toAlertmanager), repeatMs: 60_000 });
  }
  const slack = env.optional('TRUEUP_SLACK_WEBHOOK_URL');
  if (slack) channels.push({ name: 'slack', toPost: posting(slack, toSlack), spacingMs: 1_000 });
  const webhook = env.optional('TRUEUP_WEBHOOK_URL');
  if (webhook) {
    const secret = env.required('TRUEUP_WEBHOOK_SECRET');
    channels.push({
      name: 'webhook',
      toPost: (notice) => toWebhook(page(notice), webhook, secret),
    });
  }
  return channels;
}
