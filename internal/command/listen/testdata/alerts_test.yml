# The tests of the example's alerts, for make alerts-check. alerts_test.go checks that listen serves such series.
rule_files:
  - ../../../../examples/listen/alerts.yml
evaluation_interval: 5m

tests:
  - name: a callback is turned away, but not one to an unknown path
    interval: 1m
    input_series:
      - { series: 'listen_callbacks_total{route="/citrix", status="200"}', values: 0+5x30 }
      - { series: 'listen_callbacks_total{route="/citrix", status="401"}', values: 0x7 1x22 }
      - { series: 'listen_callbacks_total{route="none", status="404"}', values: 0+1x30 }
    alert_rule_test:
      - { eval_time: 5m, alertname: ListenTurnsEventsAway }
      - eval_time: 10m
        alertname: ListenTurnsEventsAway
        exp_alerts:
          - exp_labels: { route: /citrix, status: "401" }
      - { eval_time: 25m, alertname: ListenTurnsEventsAway }

  - name: a stuck subscriber is named, but not one that keeps up
    interval: 1m
    input_series:
      - { series: 'listen_queue_age_seconds{subscriber="billing"}', values: 0+60x16 0x10 }
      - { series: 'listen_queue_age_seconds{subscriber="sales"}', values: 2x27 }
      - { series: 'listen_queue_damaged{subscriber="billing"}', values: 0x27 }
    alert_rule_test:
      - { eval_time: 10m, alertname: ListenTargetLacksEvents }
      - eval_time: 15m
        alertname: ListenTargetLacksEvents
        exp_alerts:
          - exp_labels: { subscriber: billing }
      - { eval_time: 20m, alertname: ListenTargetLacksEvents }

  - name: the --forward target is stuck, one queue is damaged, and a subscriber refuses an event
    interval: 1m
    input_series:
      - { series: listen_queue_age_seconds, values: 0+60x15 }
      - { series: 'listen_queue_age_seconds{subscriber="billing"}', values: 0+60x15 }
      - { series: 'listen_queue_damaged{subscriber="billing"}', values: 0x11 1x3 }
      - { series: 'listen_queue_damaged{subscriber="security"}', values: 0x11 1x3 }
      - { series: 'listen_forwards_total{result="refused", subscriber="sales"}', values: 0x11 1x3 }
      - { series: 'listen_forwards_total{result="failed", subscriber="sales"}', values: 0+1x15 }
    alert_rule_test:
      - { eval_time: 10m, alertname: ListenTargetLacksEvents }
      - eval_time: 15m
        alertname: ListenTargetLacksEvents
        exp_alerts:
          - exp_labels: {}
          - exp_labels: { subscriber: billing }
          - exp_labels: { subscriber: security }
          - exp_labels: { subscriber: sales, result: refused }

  - name: a sender is quiet, also across a restart, but not one that another replica hears
    interval: 1h
    input_series:
      - { series: 'listen_last_event_timestamp_seconds{source="/citrix/acme", instance="a"}', values: 0x99 360000x20 }
      - { series: 'listen_last_event_timestamp_seconds{source="/citrix/globex", instance="b"}', values: 0x5 stale }
      - { series: 'listen_last_event_timestamp_seconds{source="/partner-center/main", instance="a"}', values: 0x120 }
      - { series: 'listen_last_event_timestamp_seconds{source="/partner-center/main", instance="b"}', values: 0+3600x120 }
    alert_rule_test:
      - { eval_time: 71h, alertname: ListenSenderIsQuiet }
      - eval_time: 73h
        alertname: ListenSenderIsQuiet
        exp_alerts:
          - exp_labels: { source: /citrix/acme }
          - exp_labels: { source: /citrix/globex }
      - eval_time: 101h
        alertname: ListenSenderIsQuiet
        exp_alerts:
          - exp_labels: { source: /citrix/globex }
