package acceptance

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/provider"
)

func schemas(t *testing.T) *tfprotov6.GetProviderSchemaResponse {
	t.Helper()
	response, err := provider.NewServer(provider.Options{}).GetProviderSchema(t.Context(), &tfprotov6.GetProviderSchemaRequest{})
	require.NoError(t, err)
	require.Empty(t, response.Diagnostics)
	return response
}

// blocks returns every schema that is served, by a path such as "data/NAME".
func blocks(t *testing.T) map[string]*tfprotov6.SchemaBlock {
	t.Helper()
	served, all := schemas(t), map[string]*tfprotov6.SchemaBlock{}
	for kind, byName := range map[string]map[string]*tfprotov6.Schema{
		"provider": {"subscriptions": served.Provider}, "resource": served.ResourceSchemas,
		"data": served.DataSourceSchemas, "ephemeral": served.EphemeralResourceSchemas, "list": served.ListResourceSchemas,
	} {
		for name, schema := range byName {
			all[kind+"/"+name] = schema.Block
		}
	}
	for name, action := range served.ActionSchemas {
		all["action/"+name] = action.Schema.Block
	}

	identities, err := provider.NewServer(provider.Options{}).GetResourceIdentitySchemas(t.Context(), &tfprotov6.GetResourceIdentitySchemasRequest{})
	require.NoError(t, err)
	require.Empty(t, identities.Diagnostics)
	for name, identity := range identities.IdentitySchemas {
		providerBlock := &tfprotov6.SchemaBlock{}
		for _, a := range identity.IdentityAttributes {
			providerBlock.Attributes = append(providerBlock.Attributes, &tfprotov6.SchemaAttribute{
				Name: a.Name, Type: a.Type, Description: a.Description, Required: a.RequiredForImport, Optional: a.OptionalForImport,
			})
		}
		all["identity/"+name] = providerBlock
	}
	return all
}

// attributes returns every attribute that is served, by a path such as "data/NAME.records.id".
func attributes(t *testing.T) map[string]*tfprotov6.SchemaAttribute {
	t.Helper()
	all := map[string]*tfprotov6.SchemaAttribute{}
	var add func(parent string, list []*tfprotov6.SchemaAttribute)
	add = func(parent string, list []*tfprotov6.SchemaAttribute) {
		for _, attribute := range list {
			path := parent + "." + attribute.Name
			if all[path] = attribute; attribute.NestedType != nil {
				add(path, attribute.NestedType.Attributes)
			}
		}
	}
	for path, providerBlock := range blocks(t) {
		require.Empty(t, providerBlock.BlockTypes, "%s has a block, which the outline would miss; use a nested attribute", path)
		add(path, providerBlock.Attributes)
	}
	return all
}

// outline is the schema as lines: a path, its type and its flags. Each block has a line too, as some have no attributes.
func outline(t *testing.T) string {
	t.Helper()
	var lines []string
	for path := range blocks(t) {
		lines = append(lines, path+" Block\n")
	}
	for path, attribute := range attributes(t) {
		kind := typeName(attribute.ValueType())
		if attribute.NestedType != nil {
			kind = "Nested[" + attribute.NestedType.Nesting.String() + "]"
		}
		flags := map[string]bool{
			"required": attribute.Required, "optional": attribute.Optional, "computed": attribute.Computed,
			"sensitive": attribute.Sensitive, "write-only": attribute.WriteOnly,
		}
		maps.DeleteFunc(flags, func(_ string, set bool) bool { return !set })
		lines = append(lines, fmt.Sprintln(path, kind, strings.Join(slices.Sorted(maps.Keys(flags)), " ")))
	}
	for name, function := range schemas(t).Functions {
		lines = append(lines, functionOutline(name, function)...)
	}
	slices.Sort(lines)
	return strings.Join(lines, "")
}

// functionOutline has a line for the result, and one for each parameter. A call gives its arguments by position, so a
// parameter's path has that and not its name.
func functionOutline(name string, function *tfprotov6.Function) []string {
	path := "function/" + name
	lines := []string{fmt.Sprintln(path, typeName(function.Return.Type))}
	add := func(position, presence string, parameter *tfprotov6.FunctionParameter) {
		if parameter.AllowNullValue {
			presence += " nullable"
		}
		lines = append(lines, fmt.Sprintln(path+"."+position, typeName(parameter.Type), presence))
	}
	for i, parameter := range function.Parameters {
		add(strconv.Itoa(i+1), "required", parameter)
	}
	if function.VariadicParameter != nil {
		add("variadic", "optional", function.VariadicParameter)
	}
	return lines
}

func typeName(of tftypes.Type) string {
	return strings.NewReplacer("tftypes.", "", " ", "").Replace(of.String())
}

type outlined struct {
	kind  string
	flags []string
}

func (o outlined) is(flag string) bool { return slices.Contains(o.flags, flag) }

func parseOutline(text string) map[string]outlined {
	parsed := map[string]outlined{}
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		parsed[fields[0]] = outlined{fields[1], fields[2:]}
	}
	return parsed
}

// breakingChanges lists the differences between two outlines that can break a configuration written for the first.
func breakingChanges(released, current string) (found []string) {
	before, after := parseOutline(released), parseOutline(current)
	for path, was := range before {
		if reason := breakingChange(was, after[path]); reason != "" {
			found = append(found, path+" "+reason)
		}
	}
	for path, now := range after {
		parent := path[:max(strings.LastIndex(path, "."), 0)]
		hadParent := before[parent].kind != "" || strings.Contains("\n"+released, "\n"+parent+".")
		if _, known := before[path]; !known && now.is("required") && hadParent {
			found = append(found, path+" is new, and required")
		}
	}
	return found
}

func breakingChange(was, now outlined) string {
	switch {
	case now.kind == "":
		return "is gone"
	case now.kind != was.kind:
		return "has another type"
	case now.is("required") && !was.is("required"):
		return "has become required"
	case (was.is("required") || was.is("optional")) && !now.is("required") && !now.is("optional"):
		return "can no longer be set"
	case was.is("nullable") && !now.is("nullable"):
		return "can no longer be null"
	case was.is("computed") && !now.is("computed"):
		return "is no longer computed"
	case was.is("sensitive") != now.is("sensitive") || was.is("write-only") != now.is("write-only"):
		return "is shown or stored differently"
	default:
		return ""
	}
}

func TestSchema_keepsAllThatWasReleased(t *testing.T) {
	t.Parallel()
	current := outline(t)
	var recorded bool
	for _, r := range releases(t, "") {
		if r.toRecord("schema.txt") {
			require.NoError(t, os.WriteFile(r.path("schema.txt"), []byte(current), 0o600))
		}
		released := acctest.ReadFile(t, r.path("schema.txt"))
		assert.Empty(t, breakingChanges(released, current), "this would break configurations written for %s", r.version())
		recorded = recorded || released == current
	}
	assert.True(t, recorded, "no release has today's schema; CONTRIBUTING.md says how to record one")
}

func TestSchema_tellsBreaksFromAdditions(t *testing.T) {
	t.Parallel()
	const id, url = "resource/a.id String computed\n", "resource/a.url String optional\n"
	for current, want := range map[string][]string{
		id + url: nil,
		id + url + "resource/a.more String optional\n":                                        nil,
		id + url + "resource/b.url String required\n":                                         nil,
		id + url + "resource/a.in Nested[SINGLE] optional\nresource/a.in.x String required\n": nil,
		id + url + "resource/a.more String required\n":                                        {"resource/a.more is new, and required"},

		id:                                      {"resource/a.url is gone"},
		id + "resource/a.url Number optional\n": {"resource/a.url has another type"},
		id + "resource/a.url String required\n": {"resource/a.url has become required"},
		id + "resource/a.url String computed\n": {"resource/a.url can no longer be set"},
		url + "resource/a.id String optional\n": {"resource/a.id is no longer computed"},

		id + "resource/a.url String optional sensitive\n": {"resource/a.url is shown or stored differently"},
	} {
		assert.Equal(t, want, breakingChanges(id+url, current), current)
	}

	const list = "list/a Block\n"
	assert.Equal(t, []string{"list/a is gone"}, breakingChanges(id+list, id))
	assert.Equal(t, []string{"list/a.kind is new, and required"}, breakingChanges(list, list+"list/a.kind String required\n"))
}

func TestSchema_tellsBreaksInAFunction(t *testing.T) {
	t.Parallel()
	type parameters = []*tfprotov6.FunctionParameter
	lines := func(result tftypes.Type, fixed parameters, variadic *tfprotov6.FunctionParameter) string {
		function := &tfprotov6.Function{Return: &tfprotov6.FunctionReturn{Type: result}, Parameters: fixed, VariadicParameter: variadic}
		return strings.Join(functionOutline("f", function), "")
	}
	nullable := &tfprotov6.FunctionParameter{Name: "a", Type: tftypes.String, AllowNullValue: true}
	text := &tfprotov6.FunctionParameter{Name: "b", Type: tftypes.String}
	released := lines(tftypes.String, parameters{nullable}, nil)
	for current, want := range map[string][]string{
		lines(tftypes.String, parameters{nullable}, text):      nil,
		lines(tftypes.Number, parameters{nullable}, nil):       {"function/f has another type"},
		lines(tftypes.String, parameters{text}, nil):           {"function/f.1 can no longer be null"},
		lines(tftypes.String, parameters{nullable, text}, nil): {"function/f.2 is new, and required"},

		"": {"function/f is gone", "function/f.1 is gone"},
	} {
		assert.ElementsMatch(t, want, breakingChanges(released, current), current)
	}
}

func TestSchema_describesEachAttributeAndWhatLeavingItOutMeans(t *testing.T) {
	t.Parallel()
	saysDefault := regexp.MustCompile(`(?i)default|falls back|needs it|needed`)
	for path, attribute := range attributes(t) {
		assert.Regexp(t, `\w.*\.$`, attribute.Description, path)
		if attribute.Optional {
			assert.Regexp(t, saysDefault, attribute.Description, path)
		}
	}
}
