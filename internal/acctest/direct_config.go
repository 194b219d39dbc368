package acctest

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/stretchr/testify/require"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"
)

// configuration is a workspace's blocks, with each block's arguments in the type of its schema.
type configuration struct {
	provider cty.Value
	blocks   []block
	// imports holds the ID to import, by address.
	imports map[string]string
}

type block struct {
	address
	arguments cty.Value
}

// address names an instance. Key is its for_each key in JSON, if it has one.
type address struct{ Mode, Type, Name, Key string }

func (a address) isData() bool { return a.Mode == "data" }

func (a address) String() string {
	text := a.Type + "." + a.Name
	if a.isData() {
		text = "data." + text
	}
	if a.Key != "" {
		text += "[" + a.Key + "]"
	}
	return text
}

func (k *walk) parse(text string) configuration {
	k.tb.Helper()
	file, problems := hclsyntax.ParseConfig([]byte(text), "main.tf", hcl.InitialPos)
	require.Empty(k.tb, problems)
	body, _ := file.Body.(*hclsyntax.Body)

	config := configuration{provider: k.decode(&hclsyntax.Body{}, k.schemas.Provider, nil), imports: map[string]string{}}
	for _, b := range body.Blocks {
		switch b.Type {
		case "terraform":
		case "provider":
			config.provider = k.decode(b.Body, k.schemas.Provider, nil)
		case "resource", "data":
			at := address{Mode: map[string]string{"resource": "managed", "data": "data"}[b.Type], Type: b.Labels[0], Name: b.Labels[1]}
			config.blocks = append(config.blocks, k.expand(at, b.Body)...)
		case "import":
			require.Contains(k.tb, b.Body.Attributes, "id", "an import by identity needs the CLI")
			to := b.Body.Attributes["to"].Expr.Range().SliceBytes(file.Bytes)
			config.imports[string(to)] = k.evaluate(b.Body.Attributes["id"].Expr, nil).AsString()
		default:
			require.FailNow(k.tb, "this block needs the CLI", b.Type)
		}
	}
	return config
}

// expand returns a block's instances: one, or one for each key of its for_each.
func (k *walk) expand(at address, body *hclsyntax.Body) (instances []block) {
	k.tb.Helper()
	forEach, repeats := body.Attributes["for_each"]
	if !repeats {
		return []block{{at, k.decode(body, k.schema(at), nil)}}
	}
	delete(body.Attributes, "for_each")
	for key, value := range k.evaluate(forEach.Expr, nil).Elements() {
		at.Key = string(k.toJSON(key))
		each := cty.ObjectVal(map[string]cty.Value{"key": key, "value": value})
		instances = append(instances, block{at, k.decode(body, k.schema(at), variables{"each": each})})
	}
	return instances
}

type variables = map[string]cty.Value

func (k *walk) decode(body *hclsyntax.Body, schema *tfprotov6.Schema, scope variables) cty.Value {
	k.tb.Helper()
	return k.conform(k.literal(body, scope), k.typeOf(schema.ValueType()))
}

// literal returns a block's arguments and nested blocks as an object.
func (k *walk) literal(body *hclsyntax.Body, scope variables) cty.Value {
	k.tb.Helper()
	values := map[string]cty.Value{}
	for name, attribute := range body.Attributes {
		values[name] = k.evaluate(attribute.Expr, scope)
	}
	for _, nested := range body.Blocks {
		values[nested.Type] = k.literal(nested.Body, scope)
	}
	return cty.ObjectVal(values)
}

func (k *walk) evaluate(expression hcl.Expression, scope variables) cty.Value {
	k.tb.Helper()
	value, problems := expression.Value(&hcl.EvalContext{Variables: scope, Functions: map[string]function.Function{
		"concat": stdlib.ConcatFunc, "format": stdlib.FormatFunc, "jsonencode": stdlib.JSONEncodeFunc, "range": stdlib.RangeFunc,
		"toset": stdlib.MakeToFunc(cty.Set(cty.String)),
	}})
	require.Empty(k.tb, problems, "this expression needs the CLI")
	return value
}

// conform converts a value to a schema's type, with null for each attribute that it leaves out.
func (k *walk) conform(value cty.Value, want cty.Type) cty.Value {
	k.tb.Helper()
	switch {
	case value.IsNull():
		return cty.NullVal(want)
	case want.IsObjectType():
		values := nullAttributes(want)
		for name, given := range value.AsValueMap() {
			require.True(k.tb, want.HasAttribute(name), "%s is not in the schema, so it needs the CLI", name)
			values[name] = k.conform(given, want.AttributeType(name))
		}
		value = cty.ObjectVal(values)
	case want.IsCollectionType() && value.CanIterateElements():
		value = mapElements(value, func(_, element cty.Value) cty.Value { return k.conform(element, want.ElementType()) })
	}
	converted, err := convert.Convert(value, want)
	require.NoError(k.tb, err, "only the CLI reports a value of the wrong type")
	return converted
}

func nullAttributes(object cty.Type) map[string]cty.Value {
	values := map[string]cty.Value{}
	for name, kind := range object.AttributeTypes() {
		values[name] = cty.NullVal(kind)
	}
	return values
}

// mapElements changes each element of a collection. It returns an object for named elements, and otherwise a tuple.
func mapElements(collection cty.Value, change func(key, element cty.Value) cty.Value) cty.Value {
	if kind := collection.Type(); kind.IsMapType() || kind.IsObjectType() {
		named := map[string]cty.Value{}
		for key, element := range collection.Elements() {
			named[key.AsString()] = change(key, element)
		}
		return cty.ObjectVal(named)
	}
	var listed []cty.Value
	for key, element := range collection.Elements() {
		listed = append(listed, change(key, element))
	}
	return cty.TupleVal(listed)
}
