"""Why a change was taken for a fix, in words."""

from faultcast.messages import N_, tr

# Each signal that `FixRule.signal` can name.
REASONS = {
    "bug_id": N_("it cites a bug's id"),
    "pattern": N_("its message matches the pattern"),
    "keyword": N_("its subject has a keyword"),
    "fix_type": N_("its title's type is fix"),
    "fix_word": N_("its title says fix"),
    "title_fixes_issue": N_("its title fixes an issue"),
    "symptom": N_("its title names a symptom"),
    "corrective_verb": N_("its title has a corrective verb"),
    "negation": N_("its title has a negation"),
    "advisory": N_("it cites a security advisory"),
    "body_symptom": N_("its message names a symptom"),
    "fixes_issue": N_("its message fixes an issue"),
    "bug_branch": N_("its branch is named for a bug"),
    "fix_branch": N_("its branch is named for a fix"),
    "changelog_fix": N_("the changelog lists it as a fix"),
    "test_with_small_edit": N_("it is small, and adds to a test"),
}


def reason_of(signal: str) -> str:
    return tr(REASONS[signal])
