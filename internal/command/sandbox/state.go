package sandbox

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/diskfile"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	stateFileName = run.StateFile
	maxStateBytes = 128 << 20
	// standInURL takes the place of a registration's url_wo, which no state holds.
	standInURL = "https://rehearsal.invalid/"
)

// stateOnlyProvider matches the providers whose resources exist only in the state, and so are safe to copy.
var stateOnlyProvider = regexp.MustCompile(`/(builtin/terraform|(hashicorp|opentofu)/(null|random|time|tls))"]`)

// object is a JSON object of a state. What is not changed in it is written back as it was read.
type object map[string]json.RawMessage

// get decodes a member that must be there.
func (o object) get(key string, value any) error {
	if json.Unmarshal(o[key], value) != nil {
		return fmt.Errorf("its %q is missing or damaged", key)
	}
	return nil
}

// text returns a member that is a string, or else "".
func (o object) text(key string) (text string) {
	_ = o.get(key, &text)
	return text
}

func (o object) set(key string, value any) {
	o[key], _ = json.Marshal(value) // only text, bytes and objects that were decoded are set
}

// stateCopy is a state that is marked for a rehearsal, and what it says that the sandbox needs.
type stateCopy struct {
	content object
	// customerIDs and tenantIDs are the owners of its resources, in lower case. leftOut has the types of the resources that
	// were not copied.
	customerIDs, tenantIDs, leftOut map[string]bool
	// tenantID is the one tenant that the sandbox stands in for, and registration is that tenant's, or nil.
	tenantID     string
	registration *sandbox.Registration
}

// readState reads what terraform state pull printed, and a shell saved.
func readState(path string) (*stateCopy, error) {
	const howToSave = "Save it in the real configuration's folder, with: terraform state pull > FILE"
	text, err := readJSON(path, maxStateBytes)
	if err != nil {
		return nil, advice.After(err, howToSave)
	}
	if text == "" {
		return nil, errors.New("the file is empty, as when terraform state pull fails or finds no state. If there is no state yet, leave out --state")
	}
	state := &stateCopy{customerIDs: map[string]bool{}, tenantIDs: map[string]bool{}, leftOut: map[string]bool{}}
	if err := state.copyFrom(text); err != nil {
		return nil, advice.After(fmt.Errorf("the file is not a state that can be copied: %w", err), howToSave)
	}
	return state, nil
}

func (s *stateCopy) copyFrom(text string) error {
	if json.Unmarshal([]byte(text), &s.content) != nil {
		return errors.New("it is not a JSON object")
	}
	var version int
	var resources []object
	if err := cmp.Or(s.content.get("version", &version), s.content.get("resources", &resources)); err != nil {
		return err
	}
	if version != 4 {
		return fmt.Errorf("its format has version %d, and not 4", version)
	}

	kept := []object{}
	for i, resource := range resources {
		resourceType, isData := resource.text("type"), resource.text("mode") == "data"
		isOurs := strings.HasPrefix(resourceType, "subscriptions_")
		switch {
		case resourceType == "":
			return fmt.Errorf("resource %d has no type", i+1)
		case isOurs && !isData:
			if err := s.markInstances(resource); err != nil {
				return fmt.Errorf("resource %q: %w", resourceType+"."+resource.text("name"), err)
			}
		case !isOurs && !stateOnlyProvider.MatchString(resource.text("provider")):
			// No mark could keep an apply from changing or destroying the real object.
			if !isData {
				s.leftOut[resourceType] = true
			}
			continue
		}
		kept = append(kept, resource)
	}
	s.content.set("resources", kept)
	s.content.set("lineage", run.CopyLineage+"-"+strings.ToLower(rand.Text()))
	return nil
}

// markInstances marks every instance of one of this provider's resources, whether current or deposed.
func (s *stateCopy) markInstances(resource object) error {
	var instances []object
	if err := resource.get("instances", &instances); err != nil {
		return err
	}
	for _, instance := range instances {
		if err := s.markInstance(resource.text("type"), instance); err != nil {
			return err
		}
	}
	resource.set("instances", instances)
	return nil
}

func (s *stateCopy) markInstance(resourceType string, instance object) error {
	if instance == nil {
		return errors.New("an instance is null")
	}
	var original []byte
	if _, has := instance["private"]; has {
		if err := instance.get("private", &original); err != nil {
			return err
		}
	}
	private, err := run.CopyPrivate(original)
	if err != nil {
		return err
	}

	switch {
	case resourceType == "subscriptions_partner_center_webhook":
		err = s.copyRegistration(instance, private)
	case private.OwnerID == "":
	case strings.HasPrefix(resourceType, "subscriptions_partner_center_"):
		s.tenantID, s.tenantIDs[strings.ToLower(private.OwnerID)] = cmp.Or(s.tenantID, private.OwnerID), true
	default:
		s.customerIDs[strings.ToLower(private.OwnerID)] = true
	}
	instance.set("private", private.Bytes())
	// Some CLIs show what they destroy as it was before the refresh.
	var attributes object
	if instance.get("attributes", &attributes) == nil && attributes.text("managed_in") != "" {
		attributes.set("managed_in", "rehearsal")
		instance.set("attributes", attributes)
	}
	return err
}

// copyRegistration takes Partner Center's registration from the state, so that a rehearsal needs nothing of Microsoft.
func (s *stateCopy) copyRegistration(instance object, private run.CopiedPrivate) error {
	var saved struct {
		TenantID          string   `json:"id"`
		SubscriberID      string   `json:"subscriber_id"`
		URL               string   `json:"url"`
		Events            []string `json:"events"`
		MSSignatureHeader *bool    `json:"use_ms_signature_header"`
	}
	if err := instance.get("attributes", &saved); err != nil {
		return err
	}
	if saved.URL == "" {
		private.ForgetURL()
	}
	s.tenantIDs[strings.ToLower(saved.TenantID)] = true
	if s.registration == nil || instance.text("deposed") == "" && strings.EqualFold(saved.TenantID, s.tenantID) {
		s.tenantID, s.registration = saved.TenantID, &sandbox.Registration{
			SubscriberID: saved.SubscriberID, URL: cmp.Or(saved.URL, standInURL), Events: saved.Events, MSSignatureHeader: saved.MSSignatureHeader,
		}
	}
	return nil
}

// warnings name what the state has and the sandbox lacks.
func (s *stateCopy) warnings(box *sandbox.Sandbox) (warnings []string) {
	uncopied := slices.DeleteFunc(slices.Sorted(maps.Keys(s.customerIDs)), func(id string) bool { return box.Customer(id) != nil })
	if len(uncopied) > 0 {
		warnings = append(warnings, fmt.Sprintf("the state has resources of customers that were not copied, so they will fail: %q. "+
			"Give each a --customer, or use --all-customers, or leave them out of the plan with -target", uncopied))
	}
	if len(s.tenantIDs) > 1 {
		warnings = append(warnings, fmt.Sprintf("the sandbox has one Partner Center tenant, %q, so the resources of the state's other tenants will fail. "+
			"Leave them out of the plan with -target", s.tenantID))
	}
	if len(s.leftOut) > 0 {
		warnings = append(warnings, fmt.Sprintf("the sandbox cannot stand in for other providers, so the copy of the state leaves out %q. "+
			"Delete their blocks from this folder, or an apply will create them FOR REAL", slices.Sorted(maps.Keys(s.leftOut))))
	}
	return warnings
}

// write replaces the file only once the copy is whole. Only the user can read it, as a state holds secrets.
func (s *stateCopy) write(path string) error {
	content, err := json.MarshalIndent(s.content, "", "  ")
	if err != nil {
		return err
	}
	return diskfile.Replace(path, append(content, '\n'))
}
