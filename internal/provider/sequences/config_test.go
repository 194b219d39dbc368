package sequences

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"maps"
	"math/rand/v2"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// arguments are values by name, as the service would spell them. Nil is absent.
type arguments map[string]any

type (
	// secret comes from a sensitive variable, as errors quote the configuration.
	secret string
	// word may be written in another letter case, or by an alias.
	word  string
	words []string
)

// secretMark is in every secret, and writeOnlyMark in those that no state may hold.
const (
	secretMark    = "hush0" // no random ID has a zero
	writeOnlyMark = secretMark + "-unsaved"
)

// local.zero is unknown until the step's first apply.
const preamble = `variable "secrets" {
  type      = list(string)
  sensitive = true
}
locals { zero = terraform_data.step%d.output }
`

func (w *world) writeConfig(extra ...*block) {
	config, secrets := fmt.Sprintf(preamble, w.step), []secret{}
	// Earlier steps stay as they are. A change to one would have to be ordered with the deletion of all that depended on it.
	for step := range w.step {
		config += fmt.Sprintf("resource \"terraform_data\" \"step%d\" { input = 0 }\n", step+1)
	}
	for _, b := range slices.Concat(w.blocks, extra) {
		for _, subject := range []string{b.subject, b.formerSubject} {
			w.addresses[subject] = append(w.addresses[subject], b.address())
		}
		if b.repeatedBy == "" {
			config += w.newPen(b, &secrets).resource(w)
		}
		if b.moved {
			config += fmt.Sprintf("moved {\n  from = %s\n  to   = %s\n}\n", b.formerly, b.address())
		}
		if live := about(b.subject, w.things()); b.imports && len(live) > 0 {
			config += acctest.ImportBlock(b.address(), importID(live[0]))
		}
	}
	config += w.repeatedResource(forEach) + w.repeatedResource(count)
	variables, err := json.Marshal(map[string]any{"secrets": secrets})
	require.NoError(w.t, err)
	w.Config(config).WriteFile("terraform.tfvars.json", string(variables))
}

// pen writes one block.
type pen struct {
	*block
	secrets *[]secret
	spell   *rand.Rand
	// administrators are the blocks that a guestList allows too.
	administrators []*block
	// lateElements is how many of the next elements are unknown.
	lateElements int
}

func (w *world) newPen(b *block, secrets *[]secret) *pen {
	spell := rand.New(rand.NewPCG(b.spelling, 0)) //nolint:gosec // it must repeat
	administrators := slices.DeleteFunc(w.blocksOf(administratorType), func(other *block) bool { return other.customer() != b.customer() })
	return &pen{block: b, secrets: secrets, spell: spell, administrators: administrators}
}

func (p *pen) resource(w *world) string {
	text := fmt.Sprintf("resource %q %q {\n", p.kind.typeName, p.name)
	for _, name := range p.kind.arguments {
		if value := p.argument(name); name == "url" && p.hasWriteOnlyURL() {
			text += fmt.Sprintf("  url_wo = %s\n  url_wo_version = %d\n", value, p.urlVersion())
		} else if value != "null" {
			text += fmt.Sprintf("  %s = %s\n", name, value)
		}
	}
	for _, needed := range w.blocksOf(p.kind.needs) {
		text += fmt.Sprintf("  depends_on = [%s]\n", needed.address())
	}

	var lifecycle string
	if p.createBeforeDestroy {
		lifecycle += "    create_before_destroy = true\n"
	}
	if slices.Contains(p.ignored, "all") {
		lifecycle += "    ignore_changes = all\n"
	} else if len(p.ignored) > 0 {
		ignored := p.ignored
		if slices.Contains(ignored, "url") {
			ignored = slices.Concat(ignored, []string{"url_wo", "url_wo_version"})
		}
		lifecycle += "    ignore_changes = [" + strings.Join(ignored, ", ") + "]\n"
	}
	if lifecycle != "" {
		text += "  lifecycle {\n" + lifecycle + "  }\n"
	}
	return text + "}\n"
}

// urlVersion changes with the URL's last segment, which is the same in each run of a seed.
func (b *block) urlVersion() uint32 {
	return crc32.ChecksumIEEE([]byte(path.Base(text(b.arguments["url"]))))
}

// hasWriteOnlyURL is true for about half of all URLs, so a change of URL also moves between url and url_wo.
func (b *block) hasWriteOnlyURL() bool { return b.arguments["url"] != nil && b.urlVersion()%2 == 1 }

func (p *pen) argument(name string) string {
	if p.lateElements = 0; slices.Contains(p.lateElement, name) {
		p.lateElements = 1
	}
	value := p.value(p.arguments[name])
	if value == "null" && p.blanks && slices.Contains(p.kind.blank, name) {
		if value = `""`; name == "policies" {
			value = "[]"
		}
	}
	if !slices.Contains(p.late, name) {
		return value
	}
	if _, isSecret := p.arguments[name].(secret); isSecret {
		return "sensitive(" + unknown(value) + ")"
	}
	return unknown(value)
}

func unknown(value string) string { return "[" + value + "][local.zero]" }

func (p *pen) value(value any) string {
	var elements []string
	switch value := value.(type) {
	case nil:
		return "null"
	case secret:
		*p.secrets = append(*p.secrets, value)
		return fmt.Sprintf("var.secrets[%d]", len(*p.secrets)-1)
	case word:
		return strconv.Quote(p.respell(string(value)))
	case words:
		for _, name := range value {
			elements = append(elements, p.element(p.value(word(name))))
		}
	case guestList:
		for _, name := range append(slices.Clone(value), sandbox.OwnerEmail) {
			elements = append(elements, p.element(p.value(word(name))))
		}
		for _, b := range p.administrators {
			elements = append(elements, b.allowedEntry())
		}
	case sandbox.Grants:
		for _, name := range slices.Sorted(maps.Keys(value)) {
			elements = append(elements, p.policy(name, value[name]))
		}
	case map[string]string:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			elements = append(elements, key+" = "+p.element(strconv.Quote(value[key])))
		}
		return "{ " + strings.Join(elements, ", ") + " }"
	default:
		return fmt.Sprintf("%#v", value)
	}
	return "[" + strings.Join(elements, ", ") + "]"
}

func (p *pen) policy(name string, scopes []string) string {
	var rest string
	if len(scopes) > 0 {
		rest = ", scopes = " + p.value(words(scopes))
	} else if p.blanks {
		rest = `, scopes = [], service_name = ""`
	}
	return "{ name = " + p.element(p.value(word(name))) + rest + " }"
}

func (p *pen) element(value string) string {
	if p.lateElements--; p.lateElements >= 0 {
		return unknown(value)
	}
	return value
}

func (p *pen) respell(name string) string {
	aliases := strings.NewReplacer("R-cloud", "Cloud Administrator", "R-securite", "équipe sécurité", "scope-europe", "Europe")
	spellings := []string{name, strings.ToUpper(name), aliases.Replace(name)}
	if p.spelling == 0 {
		return name
	}
	return spellings[p.spell.IntN(len(spellings))]
}

// text returns an argument as the service takes it.
func text(value any) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(value)
}

// unlessEmpty returns what the service holds as an argument.
func unlessEmpty[T ~string](value T) any {
	if value == "" {
		return nil
	}
	return value
}
