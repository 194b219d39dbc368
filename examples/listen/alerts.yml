groups:
  - name: listen
    rules:
      - alert: ListenTurnsEventsAway
        expr: increase(listen_callbacks_total{route!="none", status!="200"}[10m]) > 0
      - alert: ListenTargetLacksEvents
        expr: listen_queue_age_seconds > 600 or listen_queue_damaged > 0 or increase(listen_forwards_total{result="refused"}[10m]) > 0
      - alert: ListenSenderIsQuiet
        expr: time() - max by (source) (max_over_time(listen_last_event_timestamp_seconds[14d])) > 3 * 86400
