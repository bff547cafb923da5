"""How other languages than English say "fix", and what else a title with that word may name.

Each entry is a regular expression for one whole word, in lower case.
"""

from typing import NamedTuple


class Language(NamedTuple):
    """fix: its forms that can mean nothing else. openers: those that mean it as a first word.

    with_fault: those that mean it beside one of `faults`, since they are common words too.
    upkeep: comments, formatting, warnings and the build, whose fix changes no behaviour.
    The other fields hold the words for "typo", "tests", "in", "of" and "add".
    """

    fix: str
    openers: str
    with_fault: str
    faults: str
    typo: str
    upkeep: str
    tests: str
    within: str
    of: str
    add: str


LANGUAGES = {
    "Norwegian and Danish": Language(
        fix=r"""fiks(e|er|et|a|ede|ing) (bug|hot|feil|fejl)fiks\w* rett(et|ede|else|elser|elsen)
        (feil|fejl)ret(t|ning)\w* korrig[eé]r(e|er|t|et|ing)? reparer(e|er|t|et) u[td]bedr\w*""",
        openers="fiks ret rett rette retter retta retting repar[eé]r",
        with_fault="fiks ret rett rette retter retta fixer løs løse løser løst løste",
        faults=r"\w*(feil|fejl)(en|ene)? forkert\w* bugs? kr[aæ]sj nedbrud problem(et|er)",
        typo=r"(skrive|stave|taste|slå|trykk?)(feil|fejl)\w* typoer sprog\w* grammatik+",
        upkeep=r"""kommentar\w* format+ering\w* (kompilerings|bygge?)(feil|fejl)
        bygg(et)? advarsl?e\w+ indrykning""",
        tests=r"(enhets|enheds|integrasjons|integrations)?test(en|er|ene|s|data|feil|fejl)",
        within="i",
        of="av af på til ved med fra etter efter når som så",
        add="legg(e|er)? lagt tilføj(e|er|et)?",
    ),
    "Swedish": Language(
        fix=r"""rätta(r|t|d|de)? rättning(ar|en)? (fel|bugg)rättning\w* fixa(r|t|d|de)? buggfix\w*
        korriger(a|ar|at|ad|ade|ing) åtgärda(r|t|d|de)? reparera(r|t|d|de)?""",
        openers="",
        with_fault="laga(r|t|de)? lös(a|er|t|te)? ratta[rt]?",
        faults=r"\w*fel(et|en|aktigt?|aktiga)? bugg(en|ar)? krasch\w* problem(et)?",
        typo=r"(stav|skriv|slag)fel\w* (fel)?stavning\w*",
        upkeep=r"kommentar\w* formatering\w* bygge\w* (bygg|kompilerings)fel\w*",
        tests=r"(enhets|integrations)?test(et|er|erna|fall|fallet|data)",
        within="i",
        of="av på till vid med från efter när för som så",
        add="lägg(a|er)? lagt lade",
    ),
    "Finnish": Language(
        fix=r"""\w*korja(a|an|amme|ta|taan|ttu|tut|ttiin|si|sin|us|uks\w+|il\w+)
        fiksa(a|t\w+|u[sk]\w*)""",
        openers="",
        with_fault="ratkais(e|ee|taan|tu)",
        faults=r"\w*virhe\w* bugi\w* ongelm\w+ vika vian",
        typo=r"(kirjoitus|lyönti)virh\w+ typo[jnt]\w*",
        upkeep=r"komment+[ie]\w* muotoilu\w* sisenny\w+ buildi\w*",
        tests=r"(yksikkö|integraatio)?test(i|it|in|iä|ejä|ien|eihin)",
        within="",
        of="",
        add="lisää lisätty lisätään",
    ),
    "German": Language(
        fix=r"""beheb(e|t|en|ung)? behoben (korrigier|reparier|berichtig)(e|t|en)? korrektur(en)?
        fehler(korrektur|behebung)(en)? gefix(t|ed)""",
        openers="fixt",
        with_fault="fixe fixen lös(e|t|en) gelöst beseitig(e|t|en)",
        faults=r"\w*fehler[ns]? bugs? absturz abstürze probleme? falsche[nrs]?",
        typo=r"(tipp|schreib|rechtschreib)fehler\w* rechtschreibung",
        upkeep="kommentare? formatierung einrückung warnung(en)?",
        tests="testfälle testfall testdaten",
        within="im",
        of="bei beim von vom für mit nach wenn zu zum zur der des",
        add="füge fügt hinzugefügt",
    ),
    "Dutch": Language(
        fix=r"""(repareer|corrigeer|verhelp)t? (repareren|corrigeren|verhelpen) verholpen oplossen
        opgelost ge(repareerd|corrigeerd) correcties?""",
        openers="herstel(t|len)? fixt",
        with_fault="herstel(t|len)? los lost fixen",
        faults=r"\w*fout(en|je|jes|ieve)? verkeerde? probleem problemen",
        typo=r"(type?|spel|tik)fout\w*",
        upkeep="commentaar opmaak waarschuwing(en)?",
        tests="testen",
        within="",
        of="van bij voor met na op als",
        add="voegt? toegevoegd",
    ),
    "French": Language(
        fix="""corrig(e|es|ez|eons|er|é|ée|és|ées) correctifs? répar(e|es|ez|ons|er|é|ée|ation)
        réso(us|ut|lvez|udre)""",
        openers="repare résolue?s?",
        with_fault="fixe fixer règle régler résolution corrections",
        faults="erreurs? bogues? problèmes? plantages? anomalies? soucis?",
        typo="coquilles? fautes? orthographe",
        upkeep="commentaires? formatage avertissements?",
        tests="unitaires?",
        within="dans",
        of="de du des sur pour avec lors après quand",
        add="ajout(e|er|ez)?",
    ),
    "Spanish": Language(
        fix="""corrij[ao] corrig(e|en|ió|iendo) correg(ir|í|id[oa]s?) correc?ci(ón|on|ones)
        arregl(a|an|e|é|ó|ar|ando|ad[oa]s?) solucion(a|an|o|e|é|ó|ar|ando|ad[oa]s?)
        repar(ar|ando|ad[oa]s?) subsan(a|ar|ad[oa]s?)""",
        openers="repar[aeo] resuelv[aeo] resuelt[oa]s?",
        with_fault="repar[aeo] resuelv[aeo] resolver soluci[oó]n",
        faults="errores fallos? fallas? problemas? incorrect[oa]s?",
        typo="erratas? ortogr[aá]f(ía|ia|ic[oa]s?) tipográfic[oa]s?",
        upkeep="comentarios? indentaci[oó]n advertencias?",
        tests="pruebas? unitari[oa]s?",
        within="en",
        of="de del al con para por cuando tras",
        add="a[ñn]ad(e|ir|id[oa]s?) agreg(a|ar|ad[oa]s?)",
    ),
    "Portuguese": Language(
        fix="""corrij[ao] corrig(e|i|iu|ir|indo|id[oa]s?) correc?[çc]([ãa]o|[õo]es)
        consert(a|e|o|ar|ei|ou|ando|ad[oa]s?)""",
        openers="arrum(a|e|o|ar|ei|ando|ad[oa]s?) resolv(a|o|endo|id[oa]s?)",
        with_fault="resolv(e|er|i)",
        faults="erros? falhas? problemas? incorret[oa]s?",
        typo="digita[çc][ãa]o ortogr[aá]f(ia|ic[oa]s?)",
        upkeep="coment[áa]rios? formata[çc][ãa]o i[n]?denta[çc][ãa]o",
        tests="testes? unit[áa]rios?",
        within="em n[oa]s?",
        of="de d[oa]s? ao com para por quando após",
        add="adicion(a|e|ar|ando|ad[oa]s?)",
    ),
    "Italian": Language(
        fix="""corregg(e|i|o|a|ere|iamo) correzion[ei] risolv(e|i|o|ere|iamo) risolt[aeio]
        ripar(a|o|are|at[aeio]) aggiust(a|o|are|at[aeio]) sistem(are|at[aeio]) fixat[aeio]""",
        openers="corrett[aeio] sistemo",
        with_fault="sistema risoluzione",
        # After "sistema", an article shows that it is the verb.
        faults=r"error[ei] errat[oie] problem[ai] sbagliat[aeio] (?<=sistema\s)(il|lo|la|gli|le|l)",
        typo="refus[oi] battitura ortografia",
        upkeep="comment[oi] formattazione indentazione stile",
        tests="unitari",
        within="nel(l[aeo]?)? nei negli",
        of="di del(l[aeo]?)? dei degli su sul(la)? con per da quando dopo",
        add="aggiun(gi|ge|t[aeio])",
    ),
    "Polish": Language(
        fix=r"""napraw(a|y|ka|i[aćłeo]\w*)? popraw(k[ai]|i(a|am|amy|ć|ł\w*|enie|on\w+))""",
        openers="popraw",
        with_fault=r"popraw poprawa rozwiąz\w+ rozwiąż",
        faults=r"b[łl][ąęae]d\w* problem(u|y|ów) usterk\w+",
        typo=r"liter[óo]w\w+",
        upkeep=r"komentarz\w* formatowani\w+ wcię\w+",
        tests="test(y|u|ów|ow|ach)",
        within="w we",
        of="z ze na do dla przy po gdy",
        add="doda(j|je|no|nie|n[aey])",
    ),
    "Czech and Slovak": Language(
        fix=r"oprav(a|y|te|me|it|iť|il[ai]?|uj\w*|en[aáeéoyý]?|ení)?",
        openers="",
        with_fault=r"(vy)?řeš\w+ (vy)?res(i|eno?)",
        faults=r"chyb\w* problém\w* špatn\w+",
        typo=r"p[řr]eklep\w* pravopis\w* gramatik\w+",
        upkeep=r"koment[áa][řr]\w* form[áa]tov[áa]n\w+ odsazen\w+",
        tests="test(y|u|ů|ech)",
        within="v ve",
        of="z ze na do pro při po u s když",
        add="p[řr]id(ej|at|ává|án[aoy]?|ání)",
    ),
    "Hungarian": Language(
        fix=r"(ki|meg|hiba)?jav[íi]t(|ja|om|ok|juk|unk|sd|s|sa|ani|va|ott\w*|[áa]s\w*)",
        openers="",
        with_fault=r"megold\w*",
        faults=r"\w*hib[aá]\w*",
        typo=r"el[íi]r[áa]s\w* elgépel\w+ helyesírás\w*",
        upkeep=r"komment\w* formázás\w*",
        tests=r"teszt(et|ek|eket)?",
        within="",
        of="",
        add=r"hozzáad\w*",
    ),
    "Romanian": Language(
        fix="""repar(ă|ăm|are|area|at[ăe]?) corect(ez|eaz[ăa]|are|area|at[ăe]?|ăm)
        remedi(ez|az[ăa]|ere|erea|at[ăe]) rezolv(|[ăa]|are|area|at[ăe]?)""",
        openers="repara?",
        with_fault="",
        faults="",
        typo="ortografi(e|ce|că) tipar",
        upkeep=r"comentari\w+ formatare\w*",
        tests=r"test(ul|e|ele|elor)",
        within="în din",
        of="de cu pe pentru după când",
        add="ad[aă]ug(ă|a|are|at)?",
    ),
    "Turkish": Language(
        fix=r"d[üu]zelt\w* gideri(r|yor|ldi|lir) onar([ıi]\w+|ma)?",
        openers="",
        with_fault="gider(in|me|dim)? çöz(er|ün|üldü|üyor|düm)?",
        faults=r"hata\w* sorun\w*",
        typo="yaz[ıi]m imla",
        upkeep=r"yorumlar\w* biçimlendirme\w*",
        tests=r"test(i|ler|leri)",
        within="",
        of="",
        add="ekle(ndi|r)?",
    ),
    "Indonesian": Language(
        fix="(mem|di)?perbaiki perbaikan (mem|di)?betulkan benerin",
        openers="",
        with_fault="(meng)?atasi",
        faults="kesalahan masalah galat bug eror",
        typo="ejaan ketik",
        upkeep="komentar",
        tests="tes pengujian",
        within="di dalam pada",
        of="dari untuk saat dengan setelah",
        add="(men)?tambah(kan)? menambah(kan)?",
    ),
    "Vietnamese": Language(
        fix="",
        openers=r"sửa(?!\sđổi)",
        with_fault="sửa sua vá",
        faults="lỗi loi sai",
        typo=r"(?<=chính\s)tả",
        upkeep="",
        tests="",
        within="trong",
        of="của khi cho với",
        add="thêm",
    ),
}

# Nearly all of these languages have the same word for documentation.
DOCS = r"do[ck]u do[ck][uü]m[ae]nt[aá][cçțţst]\w+ documentazione dokumentaatio\w* (?<=tài\s)liệu"

# In other scripts, forms are matched anywhere. These add to the stems in `fix_vocabulary`.
FIX_STEMS = (
    r"\bчин(?:и|ит|ить|ите|им|ю)\b|\b(?:по)?фикш|\bлаго(?:д[иь]|джу)|\bусу(?:ва[єю]|нь|нут|ненн)"
    "|修好|修补|修補|直せ|直った|治す|고치|고친|고쳐|고쳤|διορθ[ώω]|επιδι[οό]ρθ"
    r"|^(?:תקן|מתקן|מתקנת) |\b(?:לתקן|תוקן|תוקנה|תיקנתי)\b|\b(?:[أايت]صلح|تصحيح|يصحح|صحح)\b"
    "|แก้(?:ไข)?(?:บัค|บั๊ก|บั้ก|ปัญหา|ข้อผิดพลาด)"
)
TYPO_STEMS = "τυπογραφικ|ορθογραφ|הקלדה|כתיב|إملائ|املائ|املای|مطبعي|คำผิด|สะกด|वर्तनी"
