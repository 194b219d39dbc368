package sandbox

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"terraform-provider-subscriptions/internal/textfile"
)

// readList reads a list that terraform output -json NAME printed, and a shell saved. itemsName says what it lists.
func readList[T any](path, itemsName string) (list []T, err error) {
	content, err := textfile.Read(path, textfile.MaxBytes)
	if err != nil {
		return nil, err
	}
	text := textfile.Value(content)
	var wrongType *json.UnmarshalTypeError
	switch err := json.Unmarshal([]byte(text), &list); {
	case !utf8.ValidString(text):
		return nil, errors.New("the file is neither UTF-8 nor UTF-16, so its accents cannot be read")
	case text != "" && errors.As(err, new(*json.SyntaxError)):
		return nil, fmt.Errorf("the file is not JSON (%w)", err)
	case strings.HasPrefix(text, "{"):
		return nil, fmt.Errorf("the file is not a list of %s but an object, as terraform output -json prints when it is given no output's name", itemsName)
	case errors.As(err, &wrongType) && wrongType.Field != "":
		return nil, fmt.Errorf("the file is not a list of %s: %s cannot be a JSON %s", itemsName, wrongType.Field, wrongType.Value)
	case err != nil || len(list) == 0:
		return nil, fmt.Errorf("the file is not a list of %s", itemsName)
	default:
		return list, nil
	}
}
