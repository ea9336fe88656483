"""A few made-up sentences in each language, and a small Spanish corpus with topics."""

import random

PARAGRAPHS = {
    "pl": "Rolnik sprzedał w poniedziałek swoje stare konie w mieście. Dzieci bawią się w "
    "ogrodzie z psem, a matka gotuje obiad. Rząd chce obniżyć podatki, ponieważ są zbyt "
    "wysokie.",
    "cs": "Sedlák v pondělí prodal své staré koně ve městě. Děti si hrají na zahradě se psem a "
    "matka vaří oběd. Vláda chce v lednu snížit daně, protože jsou příliš vysoké.",
    "hu": "A gazda hétfőn eladta az öreg lovait a városban. A gyerekek a kertben játszanak a "
    "kutyával, és az anyjuk ebédet főz. A kormány csökkenteni akarja az adókat, mert túl "
    "magasnak tűnnek.",
    "tr": "Çiftçi pazartesi günü yaşlı atlarını şehirde sattı. Çocuklar bahçede köpekle oynuyor"
    " ve anneleri yemek pişiriyor. Hükümet ocak ayında vergileri düşürmek istiyor.",
    "fr": "Le fermier a vendu lundi ses vieux chevaux à la ville. Les enfants jouent dans le "
    "jardin, et leur mère prépare le déjeuner. Le gouvernement veut déjà réduire les "
    "impôts, très élevés.",
    "de": "Der Bauer hat am Montag seine Pferde für wenig Geld verkauft. Die Kinder spielen "
    "fröhlich im Garten, während die Mutter das Gemüse kocht. Die Straße ist schön und "
    "grün.",
    "en": "The café was naïve, and the crème brûlée that she had with it was £5. They were in "
    "São Paulo with Señor Müller, and it was not the first time that they had been there.",
    "ru": "Фермер продал своих старых лошадей в городе. Дети играют в саду с собакой, а мать "
    "готовит обед. Правительство хочет снизить налоги, потому что они очень высокие.",
    "el": "Ο αγρότης πούλησε τα γέρικα άλογά του στην πόλη. Τα παιδιά παίζουν στον κήπο με τον "
    "σκύλο και η μητέρα μαγειρεύει. Άλλοι θέλουν να μειώσουν τους φόρους.",
    "he": "האיכר מכר את הסוסים הזקנים שלו בעיר. הילדים משחקים בגן עם הכלב, והאם מבשלת את ארוחת "
    "הצהריים. הממשלה רוצה להוריד את המסים כי הם גבוהים.",
    "ar": "باع الفلاح خيوله القديمة في المدينة. يلعب الأطفال في الحديقة مع الكلب، والأم تطبخ "
    "الغداء. تريد الحكومة أن تخفض الضرائب في يناير.",
    "zh": "农民星期一在城里卖掉了他的老马。孩子们在花园里和狗一起玩。政府打算降低税收，因为"
    "它们太高了。",
    "ja": "農夫は月曜日に町で年老いた馬を売りました。子供たちは庭で犬と遊んでいます。政府は"
    "一月に税金を下げたいと考えています。",
    "ko": "농부는 월요일에 도시에서 늙은 말을 팔았다. 아이들은 정원에서 개와 함께"
    " 놀고 있다. 정부는 일월에 세금을 내리려고 한다.",
    "th": "ชาวนาขายม้าแก่ของเขาในเมืองเมื่อวันจันทร์ เด็กๆ กำลังเล่นกับสุนัขในสวน รัฐบาลต้องการลดภาษีในเดือนมกราคม",
    "es": "El granjero vendió el lunes sus caballos viejos en la ciudad. Los niños juegan en el"
    " jardín con el perro, y su madre prepara la comida. El gobierno quiere bajar los "
    "impuestos.",
    "hbs": "Seljak je u ponedjeljak prodao svoje stare konje u gradu. Djeca se igraju u vrtu sa "
    "psom, a majka kuha ručak u kući. Vlada želi smanjiti poreze jer su previše visoki.",
}

# Nouns whose plural is in -s, and regular verbs.
TOPICS = [
    ("casa puerta ventana cocina cama silla mesa escalera", "limpiar pintar cerrar barrer"),
    ("caballo perro gato oveja cabra toro gallina burro", "ladrar montar cazar criar"),
    ("soldado espada guerra batalla enemigo bandera lanza tropa", "luchar matar atacar vencer"),
    ("barco ola puerto marinero playa isla vela tormenta", "navegar remar pescar nadar"),
    ("libro carta poeta pluma novela verso página palabra", "escribir redactar copiar firmar"),
    ("queso manzana sopa plato naranja botella fruta huevo", "comer beber cenar cocinar"),
]


def spanish(documents, seed=0):
    draw, texts = random.Random(seed), []
    for _ in range(documents):
        sentences = []
        for _ in range(40):
            nouns, verbs = (words.split() for words in draw.choice(TOPICS))
            a, b, c = draw.sample(nouns, 3)
            verb = draw.choice(verbs)
            past = verb[:-2] + ("aban" if verb.endswith("ar") else "ían")
            link = draw.choice(["con", "en", "sin", "para", "desde"])
            end = draw.choice(["", " también", " entonces", " porque iban", " cuando eran pocos"])
            sentences.append(f"Sus {a}s {past} {link} su {b} y {c}{end}.")
        texts.append(" ".join(sentences))
    return texts
