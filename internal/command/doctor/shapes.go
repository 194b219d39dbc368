package doctor

import (
	"cmp"
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// Shape describes one kind of reply, by paths such as ".items[].type".
type Shape map[string]Field

// Field is what was seen at one path.
type Field struct {
	Types []string `json:"types"`
	// Values are those of an enum.
	Values []string `json:"values,omitempty"`
}

// hidden replaces a key or a value that may be the tenant's data.
const hidden = "*"

// word matches field names and enum values, and no ID, e-mail address or URL.
var word = regexp.MustCompile(`^[A-Za-z]{1,40}$`)

// isRecord reports whether the keys of an object in this field are known to be field names.
// Any other object in a field may be a dictionary, whose keys are data.
func isRecord(field string) bool {
	return slices.Contains([]string{"checkable", "scopechoices", "notificationsemailpreferences"}, strings.ToLower(field))
}

// isEnum reports whether a field's values are defined by the vendor, and so are safe to show.
func isEnum(field string) bool {
	return slices.Contains([]string{"type", "accesstype", "providertype", "legacyproviders", "subscriptiontype", "actortype"}, strings.ToLower(field))
}

// shapeBuilder walks each reply twice: first to collect the tenant's data, and then to describe the shapes without
// it.
type shapeBuilder struct {
	// data holds every string value that is not an enum value, in lower case. A key that equals one of them is
	// hidden.
	data map[string]bool
}

func shapesOf(replies map[string][]rest.Reply, ownIDs []string) map[string]Shape {
	s := shapeBuilder{data: map[string]bool{}}
	for _, id := range ownIDs {
		s.data[strings.ToLower(strings.TrimSpace(id))] = true
	}
	bodies := map[string][]any{}
	for kind, all := range replies {
		for _, reply := range all {
			var body any
			if json.Unmarshal(reply.Body, &body) == nil {
				bodies[kind] = append(bodies[kind], body)
				s.collect("", body)
			}
		}
	}

	shapes := map[string]Shape{}
	for kind, all := range bodies {
		shapes[kind] = Shape{}
		for _, body := range all {
			s.describe(shapes[kind], location{record: true}, body)
		}
	}
	return shapes
}

func (s shapeBuilder) collect(field string, value any) {
	switch value := value.(type) {
	case string:
		if !isEnum(field) {
			s.data[strings.ToLower(value)] = true
		}
	case []any:
		for _, element := range value {
			s.collect(field, element)
		}
	case map[string]any:
		for key, member := range value {
			s.collect(key, member)
		}
	}
}

// location is the position of a value in a reply.
type location struct {
	path, field string
	// record says that the keys of an object here are field names. That is never so inside a dictionary.
	record, inDictionary bool
}

func (s shapeBuilder) describe(shape Shape, at location, value any) {
	field := shape[cmp.Or(at.path, ".")]
	kind := "null"
	switch value := value.(type) {
	case bool:
		kind = "boolean"
	case float64:
		kind = "number"
	case string:
		if kind = "string"; isEnum(at.field) {
			field.Values = addToSet(field.Values, s.enumValue(value))
		}
	case []any:
		kind = "array"
		for _, element := range value {
			s.describe(shape, location{at.path + "[]", at.field, !at.inDictionary, at.inDictionary}, element)
		}
	case map[string]any:
		kind = "object"
		s.describeMembers(shape, at, value)
	}
	field.Types = addToSet(field.Types, kind)
	shape[cmp.Or(at.path, ".")] = field
}

func (s shapeBuilder) describeMembers(shape Shape, at location, object map[string]any) {
	// An object whose members are all objects is treated as a dictionary, wherever it is.
	record := at.record && slices.ContainsFunc(slices.Collect(maps.Values(object)), func(member any) bool {
		_, isObject := member.(map[string]any)
		return !isObject
	})
	for key, member := range object {
		if !record || !s.isPublic(key) {
			key = hidden
		}
		s.describe(shape, location{at.path + "." + key, key, isRecord(key), key == hidden}, member)
	}
}

func (s shapeBuilder) isPublic(text string) bool {
	return word.MatchString(text) && !s.data[strings.ToLower(text)]
}

func (s shapeBuilder) enumValue(value string) string {
	known := slices.Concat(citrix.AdministratorTypes(), citrix.AllProviderTypes(), citrix.AccessTypes())
	if s.isPublic(value) || slices.Contains(known, value) {
		return value
	}
	return hidden
}

// addToSet adds a text to a sorted set.
func addToSet(set []string, text string) []string {
	if i, found := slices.BinarySearch(set, text); !found {
		return slices.Insert(set, i, text)
	}
	return set
}
