# Takes Prometheus's alerts, and TrueUp's own alerts where TRUEUP_ALERTMANAGER_URL points here.
# As it stands it only shows them, on port 9093. Fill in the receivers to be told.
route:
  receiver: ticket
  group_by: [alertname, job, pipeline, cause]
  group_wait: 30s
  group_interval: 5m
  repeat_interval: 4h
  routes:
    - matchers: ['severity="critical"']
      receiver: page

receivers:
  - name: page
    # pagerduty_configs:
    #   - routing_key_file: /run/secrets/pagerduty_routing_key
  - name: ticket
    # slack_configs:
    #   - api_url_file: /run/secrets/slack_webhook_url
    #     channel: '#billing'

# One fault should page only once.
inhibit_rules:
  - source_matchers: ['alertname="TrueUpServiceDown"']
    target_matchers: ['alertname="TrueUpServiceMissing"']
    equal: [job]
  - source_matchers: ['alertname="TrueUpServiceMissing"', 'service="projector"']
    target_matchers: ['alertname="TrueUpConnectorStalled"']
    equal: [job]
  - source_matchers: ['alertname="TrueUpConsumerDelay"']
    target_matchers: ['alertname=~"TrueUpConsumerLag|TrueUpLatencyHigh|TrueUpConnectorStalled"']
    equal: [job]
