package settings

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/suggest"
	"terraform-provider-subscriptions/internal/textfile"
)

// The variables that hold the entries, and the path of a file with them.
const (
	entriesVariable     = "CITRIX_CREDENTIALS"
	entriesFileVariable = "CITRIX_CREDENTIALS_FILE"
)

const entriesForm = `It must look like {"acme": {"client_id": "…", "client_secret": "…"}}.`

// Entries is the JSON of CITRIX_CREDENTIALS or of its file: an entry of settings for each Citrix customer. Any value in
// it may be a secret in the wrong place, so no message quotes one.
type Entries struct {
	// variable is the variable or the attribute that is set, or "".
	variable string
	entries  []entry
	// mistake is why no entry can be used, or nil.
	mistake *Mistake
}

// EntryName identifies an entry. Its zero value stands for none.
type EntryName struct{ Variable, CustomerID string }

type entry struct {
	name   EntryName
	values map[string]string
	// faults each complete a sentence that starts with the entry's name. They affect no other customer.
	faults []string
}

// ReadEntries reads the entries that the environment gives, if any.
func ReadEntries(getenv func(string) string) Entries {
	// A shell's quotes stay around the value where no shell reads it, as in Docker's --env-file.
	content, path := []byte(strings.Trim(trim(getenv(entriesVariable)), "'")), trim(getenv(entriesFileVariable))
	e := Entries{variable: entriesVariable}
	var err error
	switch {
	case len(content) == 0 && path == "":
		return Entries{}
	case len(content) > 0 && path != "":
		return e.unusable("and " + entriesFileVariable + " are both set. Keep one.")
	case path != "":
		e.variable = entriesFileVariable
		if content, err = textfile.Read(path, textfile.MaxBytes); err != nil {
			return e.unusable(fmt.Sprintf("cannot be read: %v.", err))
		}
	}
	return ParseEntries(e.variable, textfile.Text(content))
}

// ParseEntries reads entries from JSON. Messages call it by the name of its source.
func ParseEntries(source, text string) Entries {
	e := Entries{variable: source}
	customers, err := parseObject([]byte(trim(text)))
	if err != nil {
		return e.unusable(advice.Join(err.Error(), entriesForm))
	}
	for _, customer := range customers {
		id := trim(customer.name)
		switch earlier := e.find(id); {
		case id == "" || strings.ContainsFunc(id, unicode.IsControl):
			return e.unusable("has a customer ID that is empty or holds a control character. " + entriesForm)
		case !bytes.HasPrefix(customer.value, []byte("{")) && slices.Contains(citrixMemberNames(), id):
			return e.unusable("has settings that are under no customer ID. " + entriesForm)
		case earlier != nil:
			earlier.faults = append(earlier.faults, "is there twice. Keep one.")
		default:
			e.entries = append(e.entries, parseEntry(EntryName{e.variable, id}, customer.value))
		}
	}
	return e
}

func (e Entries) unusable(why string) Entries {
	return Entries{variable: e.variable, mistake: &Mistake{Setting: Key{Name: e.variable}, Why: why}}
}

// CustomerIDs returns the customers that have an entry, in the order of the JSON, or else why there are none.
func (e Entries) CustomerIDs() ([]string, *Mistake) {
	switch {
	case e.mistake != nil:
		return nil, e.mistake
	case e.variable == "":
		return nil, &Mistake{Setting: Key{Name: entriesVariable}, Why: "is not set, nor is " + entriesFileVariable + ". " + entriesForm}
	case len(e.entries) == 0:
		return nil, e.unusable("has no customer. " + entriesForm).mistake
	}
	var ids []string
	for _, entry := range e.entries {
		ids = append(ids, entry.name.CustomerID)
	}
	return ids, nil
}

// CustomerWithoutEntry returns the customer for which the variables hold a credential, if it has no entry, or else "".
func (e Entries) CustomerWithoutEntry(getenv func(string) string) string {
	isSet := func(member string) bool { return trim(getenv(citrixKey(member).Variable())) != "" }
	if id := CitrixCustomerID(getenv); e.find(id) == nil && (isSet("client_secret") || isSet("access_token")) {
		return id
	}
	return ""
}

// find returns a customer's entry, or nil. Citrix ignores the letter case of a customer ID.
func (e Entries) find(customerID string) *entry {
	for i := range e.entries {
		if strings.EqualFold(e.entries[i].name.CustomerID, customerID) {
			return &e.entries[i]
		}
	}
	return nil
}

func parseEntry(name EntryName, object json.RawMessage) entry {
	e := entry{name: name, values: map[string]string{}}
	members, err := parseObject(object)
	if err != nil {
		e.faults = append(e.faults, `is not an object, such as {"client_id": "…", "client_secret": "…"}.`)
	}
	for _, member := range members {
		var value string
		_, isRepeated := e.values[member.name]
		switch {
		case !slices.Contains(citrixMemberNames(), member.name):
			e.faults = append(e.faults, unknownMember(member.name))
		case isRepeated:
			e.faults = append(e.faults, "has "+member.name+" twice. Keep one.")
		case json.Unmarshal(member.value, &value) != nil:
			e.faults = append(e.faults, "has a value for "+member.name+" that is not a string. Put it in double quotes.")
		case strings.ContainsRune(value, unicode.ReplacementChar):
			e.faults = append(e.faults, "has a character in "+member.name+" that cannot be read. Save it as UTF-8.")
		case member.name == "customer_id" && trim(value) != "" && !strings.EqualFold(trim(value), name.CustomerID):
			e.faults = append(e.faults, "has the customer_id of another customer. Remove it: an entry's key is its customer ID.")
		default:
			e.values[member.name] = trim(value)
		}
	}
	return e
}

// plainName matches what is safe to show as the name of a member: no ID or secret of Citrix's looks like this.
var plainName = regexp.MustCompile(`^[a-z_]{1,20}$`)

func unknownMember(name string) string {
	text := "has an unknown member"
	if plainName.MatchString(name) {
		text += ", " + name
	}
	if suggestion := suggest.DidYouMean(name, citrixMemberNames()); suggestion != "" {
		return text + "." + suggestion
	}
	return text + ". It may have " + suggest.Choices(citrixMemberNames()) + "."
}

type jsonMember struct {
	name  string
	value json.RawMessage
}

// parseObject returns an object's members in order, with any that are repeated. Its error completes a sentence about
// the text. It leaves out the decoder's own message, which quotes the text.
func parseObject(text []byte) (members []jsonMember, err error) {
	if len(text) == 0 {
		return nil, errors.New("is empty")
	}
	if syntax, isInvalid := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(json.RawMessage))); isInvalid {
		lines := strings.Split(string(text[:syntax.Offset]), "\n")
		return nil, fmt.Errorf("is not valid JSON at line %d, column %d", len(lines), len([]rune(lines[len(lines)-1])))
	}
	// The text is valid, so the decoder cannot fail.
	decoder := json.NewDecoder(bytes.NewReader(text))
	if start, _ := decoder.Token(); start != json.Delim('{') {
		return nil, errors.New("is not a JSON object")
	}
	for decoder.More() {
		var member jsonMember
		name, _ := decoder.Token()
		member.name, _ = name.(string)
		_ = decoder.Decode(&member.value)
		members = append(members, member)
	}
	return members, nil
}
