package citrixlog

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// withResult returns the configuration with the records filled in. It builds
// the protocol's values itself, as the framework's reflection takes longer
// over tens of thousands of records than reading them does.
func withResult(config tftypes.Value, records []citrix.Record, truncated bool, locale string) (tftypes.Value, error) {
	var attributes map[string]tftypes.Value
	if err := config.As(&attributes); err != nil {
		return config, err
	}
	listType, _ := attributes["records"].Type().(tftypes.List)

	elements := make([]tftypes.Value, len(records))
	for i, record := range records {
		fields, err := recordFields(record, locale)
		if err != nil {
			return config, err
		}
		elements[i] = tftypes.NewValue(listType.ElementType, fields)
	}

	attributes = maps.Clone(attributes)
	attributes["records"] = tftypes.NewValue(listType, elements)
	attributes["truncated"] = tftypes.NewValue(tftypes.Bool, truncated)
	return tftypes.NewValue(config.Type(), attributes), nil
}

func recordFields(r citrix.Record, locale string) (map[string]tftypes.Value, error) {
	messages, messagesErr := r.Message.Map()
	before, beforeErr := r.BeforeChanges.Map()
	after, afterErr := r.AfterChanges.Map()
	return map[string]tftypes.Value{
		"id":                   text(r.ID),
		"timestamp":            text(r.Timestamp.UTC().Format("2006-01-02T15:04:05.0000000Z")),
		"event_type":           text(r.EventType),
		"message":              text(inLocale(messages, locale)),
		"target_id":            text(r.TargetID),
		"target_display_name":  text(r.TargetDisplayName),
		"target_email":         text(r.TargetEmail),
		"target_user_id":       text(r.TargetUserID),
		"target_type":          text(r.TargetType),
		"actor_id":             text(r.ActorID),
		"actor_display_name":   text(r.ActorDisplayName),
		"actor_type":           text(r.ActorType),
		"agent_id":             text(r.AgentID),
		"service_profile_name": text(r.ServiceProfileName),
		"before_changes":       textMap(before),
		"after_changes":        textMap(after),
	}, errors.Join(messagesErr, beforeErr, afterErr)
}

func text(value string) tftypes.Value {
	if value == "" {
		return tftypes.NewValue(tftypes.String, nil)
	}
	return tftypes.NewValue(tftypes.String, value)
}

func textMap(texts map[string]rest.Text) tftypes.Value {
	mapType := tftypes.Map{ElementType: tftypes.String}
	if texts == nil {
		return tftypes.NewValue(mapType, nil)
	}
	values := make(map[string]tftypes.Value, len(texts))
	for key, value := range texts {
		values[key] = tftypes.NewValue(tftypes.String, string(value))
	}
	return tftypes.NewValue(mapType, values)
}

// inLocale picks the message in the locale, or else in its language, or else in English.
func inLocale(messages map[string]rest.Text, locale string) string {
	locale = strings.ToLower(strings.ReplaceAll(strings.TrimSpace(locale), "_", "-"))
	language, _, _ := strings.Cut(locale, "-")
	available := slices.Sorted(maps.Keys(messages))
	for _, prefix := range []string{locale, language, strings.ToLower(defaultLocale)} {
		for _, key := range available {
			if strings.HasPrefix(strings.ToLower(key)+"-", prefix+"-") && messages[key] != "" {
				return string(messages[key])
			}
		}
	}
	return ""
}
