package protocol

import (
	"bytes"
	"context"
	"errors"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

type longListsKey struct{}

// longLists has the lists of one read in the protocol's encoding, by the name of their attribute.
type longLists map[string]msgpack.RawMessage

// SetLongList sets a top-level list attribute in the state that a data source's Read returns. It is for tens of
// thousands of objects. The element type must be the schema's, and have no dynamic part.
//
// The framework copies a data source's state several times after Read, in forms that take over 20 kB for an object of
// 17 attributes. So each element is encoded as soon as it is made, and the server adds the list to the framework's response.
func SetLongList[T any](ctx context.Context, attribute string, items []T, elementOf func(T) tftypes.Value) error {
	lists, ok := ctx.Value(longListsKey{}).(longLists)
	if !ok {
		return errors.New("a long list can be set only while a data source is read")
	}
	var list bytes.Buffer
	if err := msgpack.NewEncoder(&list).EncodeArrayLen(len(items)); err != nil {
		return err
	}
	for _, item := range items {
		element := elementOf(item)
		encoded, err := tfprotov6.NewDynamicValue(element.Type(), element)
		if err != nil {
			return err
		}
		list.Write(encoded.MsgPack)
	}
	lists[attribute] = list.Bytes()
	return nil
}

// collectLongLists returns a context for one read of a data source, and the lists that SetLongList is given with it.
func collectLongLists(ctx context.Context) (context.Context, longLists) {
	lists := longLists{}
	return context.WithValue(ctx, longListsKey{}, lists), lists
}

// addTo replaces the lists' attributes in an encoded state.
func (l longLists) addTo(state *tfprotov6.DynamicValue) (err error) {
	if len(l) == 0 || state == nil {
		return nil
	}
	var attributes map[string]msgpack.RawMessage
	if err := msgpack.Unmarshal(state.MsgPack, &attributes); err != nil {
		return err
	}
	for name, encoded := range attributes {
		if list, ok := l[name]; ok {
			attributes[name] = list
		} else if len(encoded) == 0 {
			attributes[name] = msgpack.RawMessage{msgpcode.Nil} // The library decodes a null as no bytes.
		}
	}
	state.MsgPack, err = msgpack.Marshal(attributes)
	return err
}
