package acceptance

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
)

// tfplugindocs cannot check the pages of list resources and actions, whose schemas only Terraform 1.14 exports.
func TestDocs_coverAllThatIsServed(t *testing.T) {
	t.Parallel()
	served := schemas(t)
	actions := map[string]*tfprotov6.Schema{}
	for name, action := range served.ActionSchemas {
		actions[name] = action.Schema
	}
	for _, kind := range []struct {
		folder, example string
		schemas         map[string]*tfprotov6.Schema
	}{
		{"resources", "resource.tf", served.ResourceSchemas},
		{"data-sources", "data-source.tf", served.DataSourceSchemas},
		{"ephemeral-resources", "ephemeral-resource.tf", served.EphemeralResourceSchemas},
		{"list-resources", "list-resource.tfquery.hcl", served.ListResourceSchemas},
		{"actions", "action.tf", actions},
	} {
		for name, schema := range kind.schemas {
			path := acctest.Path("docs", kind.folder, strings.TrimPrefix(name, "subscriptions_")+".md")
			page, vendor := acctest.ReadFile(t, path), "Partner Center"
			if strings.HasPrefix(name, "subscriptions_citrix_") {
				vendor = "Citrix Cloud"
			}
			assert.Contains(t, page, fmt.Sprintf("\nsubcategory: %q\n", vendor), path)
			assert.Contains(t, page, example(t, kind.folder, name, kind.example), path)
			assert.Contains(t, page, schema.Block.Description, path)
			for _, attribute := range schema.Block.Attributes {
				assert.Regexp(t, "\n- `"+attribute.Name+"` .*"+regexp.QuoteMeta(attribute.Description), page, path)
			}
			if kind.folder == "resources" {
				assert.Contains(t, page, "\n## Import\n", path)
			}
		}
	}
}

func TestDocs_coverEachFunction(t *testing.T) {
	t.Parallel()
	functions := schemas(t).Functions
	require.NotEmpty(t, functions)
	for name, function := range functions {
		page := acctest.ReadFile(t, acctest.Path("docs", "functions", name+".md"))
		assert.Contains(t, page, example(t, "functions", name, "function.tf"), name)
		assert.Contains(t, page, function.Description, name)
		for _, parameter := range function.Parameters {
			assert.Regexp(t, "`"+parameter.Name+"` .*"+regexp.QuoteMeta(parameter.Description), page, name)
		}
	}
}

func TestDocs_linksLeadToAPageAndAHeading(t *testing.T) {
	t.Parallel()
	pages, err := filepath.Glob(acctest.Path("docs", "*", "*.md"))
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	local := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`)
	codeBlock := regexp.MustCompile("(?ms)^```.*?^```$")
	pages = append(pages, acctest.Path("docs", "index.md"), acctest.Path("README.md"), acctest.Path("CHANGELOG.md"), acctest.Path("CONTRIBUTING.md"))
	for _, page := range pages {
		prose := codeBlock.ReplaceAllString(acctest.ReadFile(t, page), "")
		for _, link := range local.FindAllStringSubmatch(prose, -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			found, _ := filepath.Glob(target)
			if assert.NotEmpty(t, found, "%s links to %s", page, link[1]) && link[2] != "" {
				assert.Contains(t, anchors(acctest.ReadFile(t, target)), link[2], "%s links to %s", page, target)
			}
		}
	}
}

// OpenTofu's registry follows a relative link only within one folder, and no form of a link to another folder works both
// there and on GitHub. The text of such a link therefore names its page, which the reader can find in the sidebar.
func TestDocs_linksServeOpenTofusRegistry(t *testing.T) {
	t.Parallel()
	pages, err := filepath.Glob(acctest.Path("docs", "*", "*.md"))
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	withFolder := regexp.MustCompile(`\[([^\]]+)\]\(([^):#]*/[^):#]*)[^)]*\)`)
	for _, page := range append(pages, acctest.Path("docs", "index.md")) {
		for _, link := range withFolder.FindAllStringSubmatch(acctest.ReadFile(t, page), -1) {
			text, target := link[1], filepath.Join(filepath.Dir(page), link[2])
			assert.NotEqual(t, filepath.Dir(page), filepath.Dir(target), "%s must link to %s by its file name alone", page, link[2])
			switch filepath.Base(filepath.Dir(target)) {
			case "docs":
				assert.Contains(t, text, "front page", page)
			case "guides":
				assert.Equal(t, frontMatter(t, target, "page_title"), text, page)
			case "resources", "data-sources", "functions":
				assert.Contains(t, text, strings.TrimSuffix(filepath.Base(target), ".md"), page)
			default:
				t.Errorf("%s links to %s, for which OpenTofu's registry has no page", page, link[2])
			}
		}
	}
}

func TestDocs_readmeListsEachGuideInItsGroup(t *testing.T) {
	t.Parallel()
	guides, err := filepath.Glob(acctest.Path("docs", "guides", "*.md"))
	require.NoError(t, err)
	require.NotEmpty(t, guides)
	readme := acctest.ReadFile(t, acctest.Path("README.md"))
	for _, guide := range guides {
		row := regexp.MustCompile(`(?m)^\| ` + regexp.QuoteMeta(frontMatter(t, guide, "subcategory")) + ` \|.*`).FindString(readme)
		assert.Contains(t, row, "(docs/guides/"+filepath.Base(guide)+")")
	}
}

func frontMatter(t *testing.T, page, key string) string {
	t.Helper()
	found := regexp.MustCompile(`(?m)^` + key + `: "(.*)"$`).FindStringSubmatch(acctest.ReadFile(t, page))
	require.NotNil(t, found, "%s has no %s", page, key)
	return found[1]
}

// anchors returns what a link can name in a page: its headings, as GitHub spells them, and its explicit IDs.
func anchors(page string) (names []string) {
	punctuation := regexp.MustCompile(`[^\w -]`)
	for _, found := range regexp.MustCompile(`(?m)^#+ (.*)|<a id="(.*?)">`).FindAllStringSubmatch(page, -1) {
		names = append(names, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(found[1]+found[2]), ""), " ", "-"))
	}
	return names
}
