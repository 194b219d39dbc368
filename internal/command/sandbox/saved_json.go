package sandbox

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"terraform-provider-subscriptions/internal/textfile"
)

// readJSON reads JSON that a command printed, and a shell saved. It returns "" for an empty file.
func readJSON(path string, limit int) (string, error) {
	content, err := textfile.Read(path, limit)
	if err != nil {
		return "", err
	}
	text := textfile.Value(content)
	if !utf8.ValidString(text) {
		return "", errors.New("the file is neither UTF-8 nor UTF-16, so its accents cannot be read")
	}
	if err := json.Unmarshal([]byte(text), new(json.RawMessage)); text != "" && err != nil {
		return "", fmt.Errorf("the file is not JSON (%w)", err)
	}
	return text, nil
}

// readList reads a list that terraform output -json NAME printed. itemsName says what it lists.
func readList[T any](path, itemsName string) (list []T, err error) {
	text, err := readJSON(path, textfile.MaxBytes)
	if err != nil {
		return nil, err
	}
	var wrongType *json.UnmarshalTypeError
	switch err := json.Unmarshal([]byte(text), &list); {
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
