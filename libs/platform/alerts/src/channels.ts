import { createHmac } from 'node:crypto';
import type { Config, Environment } from '@trueup/config';
import { packageFile } from '@trueup/process';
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

interface AlertMessage extends Notice {
  pipeline: string;
  /** The incident's identity at the receiver. */
  key: string;
  runbook: string;
  /** The console's screen for it, where the console has a known address. */
  link?: string;
}

const PAGERDUTY_URL = 'https://events.pagerduty.com/v2/enqueue';
/** PagerDuty's limit. */
const SUMMARY_CHARS = 1_024;
const SLACK_TEXT_CHARS = 3_500;
// Without an end, Alertmanager would resolve the alert five minutes after it last heard from us.
const ALERTMANAGER_LIFETIME_MS = 30 * 86_400_000;

const headline = ({ pipeline, summary }: AlertMessage) => `TrueUp ${pipeline}: ${summary}`;
const severityOf = ({ cause }: AlertMessage) => (cause === 'test' ? 'info' : 'critical');
const cut = (text: string, chars: number) =>
  text.length > chars ? `${text.slice(0, chars - 1).toWellFormed()}…` : text;

function toPagerDuty(message: AlertMessage, routingKey: string): object {
  const event = { routing_key: routingKey, event_action: message.action, dedup_key: message.key };
  if (message.action === 'resolve') return event;
  return {
    ...event,
    payload: {
      summary: cut(headline(message), SUMMARY_CHARS),
      source: `trueup/${message.pipeline}`,
      severity: severityOf(message),
      class: message.cause,
      custom_details: { ...message.details, next_step: message.nextStep, runbook: message.runbook },
    },
    links: [
      { href: message.link, text: 'Open in TrueUp' },
      { href: message.runbook, text: 'Runbook' },
    ].filter(({ href }) => href?.startsWith('http')),
  };
}

function toAlertmanager(message: AlertMessage): object {
  const lifetimeMs = message.action === 'trigger' ? ALERTMANAGER_LIFETIME_MS : 0;
  const endsAt = Math.max(Date.now() + lifetimeMs, Date.parse(message.openedAt) + 1);
  return [
    {
      // Labels are the alert's identity, so amounts go in the annotations.
      labels: {
        alertname: 'TrueUp',
        pipeline: message.pipeline,
        cause: message.cause,
        severity: severityOf(message),
      },
      annotations: {
        summary: headline(message),
        description: JSON.stringify(message.details),
        next_step: message.nextStep,
        runbook_url: message.runbook,
      },
      generatorURL: message.link,
      startsAt: message.openedAt,
      endsAt: new Date(endsAt).toISOString(),
    },
  ];
}

function toSlack(message: AlertMessage): object {
  // Cut by itself, or a long summary would crowd out what to do about it.
  const summary = cut(headline(message), SUMMARY_CHARS);
  const lines =
    message.action === 'resolve'
      ? [`Resolved. ${summary}`]
      : [
          summary,
          `Next: ${message.nextStep}`,
          ...(message.link ? [`Console: ${message.link}`] : []),
          `Runbook: ${message.runbook}`,
          ...Object.values(message.details)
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

function toWebhook(message: AlertMessage, url: string, secret: string): Post {
  const { nextStep, openedAt, ...rest } = message;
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
  const message = (notice: Notice): AlertMessage => ({
    ...notice,
    pipeline: config.name,
    key: `trueup/${config.name}/${notice.cause}`,
    runbook: `${config.alerts.runbook_url ?? packageFile('docs', 'runbooks.md')}#${notice.cause}`,
    link: config.api.public_url && consoleLink(config.api.public_url, notice),
  });
  const posting = (url: string, format: (message: AlertMessage) => object) => (notice: Notice) => ({
    url,
    body: JSON.stringify(format(message(notice))),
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
      toPost: (notice) => toWebhook(message(notice), webhook, secret),
    });
  }
  return channels;
}
