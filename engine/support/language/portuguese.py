"""Every phrase of a report in Brazilian Portuguese."""

PORTUGUESE: dict[str, str] = {
    # Units
    "Units and conversions": "Unidades e conversões",
    "how it was read": "como foi lida",
    "taken for {kind}, which the spec does not say": (
        "tomada por {kind}, o que a especificação não diz"
    ),
    "a temperature": "uma temperatura",
    "a temperature difference": "uma diferença de temperatura",
    "a formula for the numbers of {units}": "uma fórmula para os valores numéricos de {units}",
    # Tables
    "Data read from files": "Dados lidos de arquivos",
    "what was read": "o que foi lido",
    "{count} values in {cells}": "{count} valores em {cells}",
    "left out: {rows}": "fora da leitura: {rows}",
    "mean": "média",
    "sum": "soma",
    "standard deviation": "desvio-padrão",
    "variance": "variância",
    "relative standard deviation": "desvio-padrão relativo",
    "range": "amplitude",
    "extreme": "extremo",
    "median": "mediana",
    "remark": "observação",
    "formula": "fórmula",
    "other figure": "outro valor",
    "header": "cabeçalho",
    # Statements
    "{name} = {result} (k = {k}, coverage probability {probability})": (
        "{name} = {result} (k = {k}; probabilidade de abrangência de {probability})"
    ),
    "Decision for {name}: {decision}. Tolerance: {tolerance}. Decision rule: {rule}.": (
        "Decisão para {name}: {decision}. Tolerância: {tolerance}. Regra de decisão: {rule}."
    ),
    "pass": "aprovado",
    "fail": "reprovado",
    "conditional pass": "aprovado condicionalmente",
    "conditional fail": "reprovado condicionalmente",
    "simple acceptance": "aceitação simples",
    "guarded acceptance": "aceitação com banda de guarda",
    "guarded rejection": "rejeição com banda de guarda",
    "non-binary (ILAC G8)": "não binária (ILAC G8)",
    "root sum of squares (rss)": "raiz da soma dos quadrados (rss)",
    "Dobbert's managed guard band": "banda de guarda gerenciada de Dobbert",
    "{rule}, with a guard band of {width}": "{rule}, de largura {width}",
    "{rule}, with a specific risk of at most {risk}": (
        "{rule}, com risco específico de no máximo {risk}"
    ),
    "{rule}, for a global consumer's risk of {risk}": (
        "{rule}, para um risco global do consumidor de {risk}"
    ),
    "Acceptance interval: {interval}.": "Intervalo de aceitação: {interval}.",
    "The uncertainty is too large for this rule: the guard bands leave no acceptance interval.": (
        "A incerteza é grande demais para esta regra: as bandas de guarda não deixam intervalo "
        "de aceitação."
    ),
    "Risk of false acceptance: {risk}.": "Risco de falsa aceitação: {risk}.",
    "Risk of false rejection: {risk}.": "Risco de falsa rejeição: {risk}.",
    "at most {limit}": "no máximo {limit}",
    "at least {limit}": "no mínimo {limit}",
    "{low} to {high}": "{low} a {high}",
    # The report as a whole
    "Measurement uncertainty report": "Relatório de incerteza de medição",
    "Reference: {source}": "Referência: {source}",
    "What if, not the spec as it stands: {changes}": (
        "Hipótese, e não a especificação tal como está: {changes}"
    ),
    "Read the warnings before you sign: {codes}.": "Leia os avisos antes de assinar: {codes}.",
    "Warnings": "Avisos",
    "What reproduces this result": "O que reproduz este resultado",
    "Record": "Registro",
    # Budgets
    "Uncertainty budget of {name}": "Balanço de incerteza de {name}",
    "Budget {name}": "Balanço {name}",
    "input": "entrada",
    "quantity": "grandeza",
    "measurand": "mensurando",
    "section": "seção",
    "name": "nome",
    "item": "item",
    "component": "componente",
    "description": "descrição",
    "text": "texto",
    "value": "valor",
    "unit": "unidade",
    "u": "u",
    "k": "k",
    "U": "U",
    "type": "tipo",
    "distribution": "distribuição",
    "type, distribution": "tipo, distribuição",
    "dof": "graus de liberdade",
    "sensitivity": "sensibilidade",
    "contribution": "contribuição",
    "share": "parcela",
    "probability": "probabilidade",
    "correlation": "correlação",
    "higher order": "ordem superior",
    "responses": "respostas",
    "normal": "normal",
    "Student t": "t Student",
    "rectangular": "retangular",
    "triangular": "triangular",
    "arcsine": "arco seno",
    "trapezoidal": "trapezoidal",
    "curvilinear": "curvilínea",
    "lognormal": "log-normal",
    "gamma": "gama",
    "exponential": "exponencial",
    "u: standard uncertainty; type: A or B, with the distribution; ν: degrees of freedom; "
    "c: sensitivity coefficient; c·u: contribution; share: of the variance.": (
        "u: incerteza-padrão; tipo: A ou B, com a distribuição; ν: graus de liberdade; "
        "c: coeficiente de sensibilidade; c·u: contribuição; parcela: da variância."
    ),
    "c·u is in {unit}, and c in {unit} per unit of the input.": (
        "c·u está em {unit}, e c em {unit} por unidade da grandeza de entrada."
    ),
    "combined standard uncertainty, u": "incerteza-padrão combinada, u",
    "u without the higher-order terms": "u sem os termos de ordem superior",
    "effective degrees of freedom, ν_eff": "graus de liberdade efetivos, ν_eff",
    "coverage probability": "probabilidade de abrangência",
    "coverage factor, k": "fator de abrangência, k",
    "expanded uncertainty, U": "incerteza expandida, U",
    "Sensitivity coefficients": "Coeficientes de sensibilidade",
    "These formulae use the following steps.": "Estas fórmulas usam os passos seguintes.",
    "Given at each point: {names}.": "Dados em cada ponto: {names}.",
    "For the sensitivity coefficients at this point:": (
        "Para os coeficientes de sensibilidade neste ponto:"
    ),
    "To check a formula, put in each value with its unit, and convert the outcome to the "
    "unit of c.": (
        "Para conferir uma fórmula, substitua cada valor com a sua unidade e converta o resultado "
        "para a unidade de c."
    ),
    "Too long to print: those of {names}.": "Longos demais para imprimir: os de {names}.",
    "Contributions |c·u| to the uncertainty": "Contribuições |c·u| para a incerteza",
    "combined, u": "combinada, u",
    "{count} others": "outras {count}",
    "Correlation between the measurands": "Correlação entre os mensurandos",
    "Intermediate quantities": "Grandezas intermediárias",
    "Exact constants": "Constantes exatas",
    "Correlated inputs": "Grandezas de entrada correlacionadas",
    "part of the variance": "parte da variância",
    "covariance terms": "termos de covariância",
    "term of the group in ν_eff": "termo do grupo em ν_eff",
    "first-order variance": "variância de primeira ordem",
    "rounded down": "arredondados para baixo",
    "result": "resultado",
    "by formula": "pela fórmula",
    "as computed": "como calculado",
    # Monte Carlo
    "Monte Carlo cross-check: {trials} trials, seed {seed}": (
        "Verificação por Monte Carlo: {trials} iterações, semente {seed}"
    ),
    "Monte Carlo trials": "iterações de Monte Carlo",
    "seed": "semente",
    "method": "método",
    "coverage interval": "intervalo de abrangência",
    "GUM interval": "intervalo do GUM",
    "Monte Carlo, symmetric": "Monte Carlo, simétrico",
    "Monte Carlo, shortest": "Monte Carlo, mais curto",
    "{count} trials had no finite value and are left out.": (
        "{count} iterações não tiveram valor finito e foram excluídas."
    ),
    "The Monte Carlo histogram and the GUM's density": (
        "O histograma de Monte Carlo e a densidade do GUM"
    ),
    "probability density": "densidade de probabilidade",
    # Conformity
    "Conformity": "Conformidade",
    "decision": "decisão",
    "probability of conformity": "probabilidade de conformidade",
    "the same by Monte Carlo": "a mesma, por Monte Carlo",
    "test uncertainty ratio, TUR": "razão de incerteza do ensaio, TUR",
    "global consumer's risk": "risco global do consumidor",
    "global producer's risk": "risco global do produtor",
    "The two probabilities agree: trust the analytic one, which has no sampling noise.": (
        "As duas probabilidades concordam: confie na analítica, que não tem ruído de amostragem."
    ),
    "Of the two probabilities, trust Monte Carlo's, which follows the inputs' distributions. "
    "The decision and its risk rest on the analytic one, which assumes Student's t.": (
        "Das duas probabilidades, confie na de Monte Carlo, que segue as distribuições das "
        "entradas. A decisão e seu risco baseiam-se na analítica, que supõe a distribuição t."
    ),
    "The result against its tolerance and acceptance limits": (
        "O resultado frente aos limites de tolerância e de aceitação"
    ),
    "tolerance limit": "limite de tolerância",
    "acceptance interval": "intervalo de aceitação",
    "result ± U": "resultado ± U",
    # Calibrations
    "Calibration {name}": "Calibração {name}",
    "term": "termo",
    "curve": "curva",
    "weight": "peso",
    "weights": "ponderação",
    "none": "nenhuma",
    "power law": "lei de potência",
    "replicate variances": "variâncias das replicatas",
    "known uncertainties": "incertezas conhecidas",
    "known uncertainties of both x and y": "incertezas conhecidas de x e de y",
    "readings": "leituras",
    "readings, n": "leituras, n",
    "Readings in the fit": "Leituras no ajuste",
    "degrees of freedom, ν": "graus de liberdade, ν",
    "residual standard deviation, s": "desvio-padrão residual, s",
    "correlation of b0 and b1": "correlação entre b0 e b1",
    "The curve with its 95 % band, and the residuals": (
        "A curva com sua banda de 95 %, e os resíduos"
    ),
    "95 % band": "banda de 95 %",
    "excluded": "excluídas",
    "Excluded readings": "Leituras excluídas",
    "Grubbs, single": "Grubbs, simples",
    "Grubbs, paired": "Grubbs, duplo",
    "Analysis of variance": "Análise de variância",
    "source": "fonte",
    "sum of squares": "soma dos quadrados",
    "regression": "regressão",
    "residual": "resíduo",
    "lack of fit": "falta de ajuste",
    "pure error": "erro puro",
    "Tests at the 5 % level": "Testes ao nível de 5 %",
    "test": "teste",
    "statistic": "estatística",
    "verdict": "conclusão",
    "Goldfeld–Quandt to Durbin–Watson test the unweighted fit.": (
        "Os testes de Goldfeld–Quandt a Durbin–Watson referem-se ao ajuste não ponderado."
    ),
    "not applicable: too few levels with replicates": "não se aplica: poucos níveis com replicatas",
    "not applicable: there is no scatter": "não se aplica: não há dispersão",
    "not applicable: too few readings": "não se aplica: poucas leituras",
    "not applicable: unequal numbers of replicates": (
        "não se aplica: números desiguais de replicatas"
    ),
    "not applicable: a level has no scatter": "não se aplica: um nível não tem dispersão",
    "no sign of unequal variances": "sem indício de variâncias desiguais",
    "the variances are unequal": "as variâncias são desiguais",
    "no sign that the scatter grows with x": "sem indício de que a dispersão cresça com x",
    "the scatter grows with x": "a dispersão cresce com x",
    "no sign of correlated residuals": "sem indício de resíduos correlacionados",
    "the residuals are correlated": "os resíduos são correlacionados",
    "the response does not clearly depend on x": "a resposta não depende claramente de x",
    "the response depends on x": "a resposta depende de x",
    "the stated uncertainties explain the scatter": "as incertezas declaradas explicam a dispersão",
    "the scatter exceeds the stated uncertainties": "a dispersão excede as incertezas declaradas",
    "no sign of lack of fit": "sem indício de falta de ajuste",
    "the curve does not fit the level means": "a curva não se ajusta às médias dos níveis",
    "Standards read back from the curve": "Padrões recalculados pela curva",
    "mean y": "y médio",
    "read back": "recalculado",
    "error": "erro",
    "relative": "relativo",
    "Capability of detection": "Capacidade de detecção",
    "critical value": "valor crítico",
    "detection limit": "limite de detecção",
    "quantification limit": "limite de quantificação",
    "none: the scatter is too large": "não há: a dispersão é grande demais",
    "ISO 11843-2 with α = β = 5 % and one reading of the sample; quantification at ten standard "
    "deviations (IUPAC)": (
        "ISO 11843-2 com α = β = 5 % e uma leitura da amostra; quantificação a dez "
        "desvios-padrão (IUPAC)"
    ),
    # Comparisons
    "Comparison {name}": "Comparação {name}",
    "{name}: accept differences from {low} % to {high} % ({method}). Outside them: {kept} of the "
    "screened data, and {all} of all.": (
        "{name}: aceitar diferenças de {low} % a {high} % ({method}). Fora dos limites: {kept} dos "
        "dados tratados e {all} do total."
    ),
    "Of the validation data: {share}.": "Dos dados de validação: {share}.",
    "guard band": "banda de guarda",
    "central 95 % of the data": "95 % centrais dos dados",
    "tolerance interval, 95 % at 95 % confidence": (
        "intervalo de tolerância, 95 % com 95 % de confiança"
    ),
    "difference": "diferença",
    "mean difference": "diferença média",
    "2.5th and 97.5th percentiles": "percentis 2,5 e 97,5",
    "2.5th percentile": "percentil 2,5",
    "97.5th percentile": "percentil 97,5",
    "acceptance limits": "limites de aceitação",
    "lower limit": "limite inferior",
    "upper limit": "limite superior",
    "The differences and their limits": "As diferenças e seus limites",
    "count": "frequência",
    "kept": "mantidos",
    "removed": "removidos",
    "removed ({count} off the plot)": "removidos ({count} fora do gráfico)",
    "Share outside the limits": "Parcela fora dos limites",
    "data": "dados",
    "outside": "fora",
    "95 % binomial interval": "intervalo binomial de 95 %",
    "after screening": "após o tratamento",
    "before screening": "antes do tratamento",
    "outside, after screening": "fora, após o tratamento",
    "outside, before screening": "fora, antes do tratamento",
    "validation": "validação",
    "Screening": "Tratamento de valores discrepantes",
    "Round {number}, n = {n}. {test}. Rule: {rule}. Removed: {removed}.": (
        "Rodada {number}, n = {n}. {test}. Regra: {rule}. Removidos: {removed}."
    ),
    "Kolmogorov–Smirnov D = {statistic} against {critical}: {verdict} (against Lilliefors's "
    "{stricter}: {other})": (
        "Kolmogorov–Smirnov D = {statistic} contra {critical}: {verdict} (contra {stricter} de "
        "Lilliefors: {other})"
    ),
    "not normal": "não normal",
    "nothing": "nenhum",
    "The limits under each screening rule": "Os limites sob cada regra de tratamento",
    "rule": "regra",
    "automatic": "automática",
    "5 MAD": "5 MAD",
    "Chauvenet": "Chauvenet",
    "Grubbs": "Grubbs",
    "1.5 IQR": "1,5 IQR",
    "Check a transfer: fill in the two shaded cells": (
        "Verifique uma transferência: preencha as duas células sombreadas"
    ),
    "producer": "produtor",
    "consumer": "consumidor",
    "{name} = {estimate}; {kind} coverage interval {interval} (Monte Carlo, coverage "
    "probability {probability})": (
        "{name} = {estimate}; intervalo de abrangência {kind} {interval} (Monte Carlo, "
        "probabilidade de abrangência de {probability})"
    ),
    "shortest": "mais curto",
    "symmetric": "simétrico",
    "{risk} by Monte Carlo; the GUM's result, on which the decision rests, does not hold": (
        "{risk} por Monte Carlo; o resultado do GUM, em que a decisão se baseia, não é válido"
    ),
    "{risk} by the GUM's result, which may not hold here": (
        "{risk} pelo resultado do GUM, que pode não valer aqui"
    ),
    "By the GUM, which does not hold here: {result}": "Pelo GUM, que não vale aqui: {result}",
    "No verdict: the draws cannot resolve so small a u.": (
        "Sem veredito: os sorteios não resolvem uma u tão pequena."
    ),
    "Report the GUM interval.": "Relate o intervalo do GUM.",
    "Report the Monte Carlo interval.": "Relate o intervalo de Monte Carlo.",
    "That does not matter here.": "Isso não importa aqui.",
    "The GUM interval holds {share} of the draws.": (
        "O intervalo do GUM contém {share} dos sorteios."
    ),
    "One of the two intervals has no width.": "Um dos dois intervalos não tem largura.",
    "The GUM interval is {excess} wider than Monte Carlo's.": (
        "O intervalo do GUM é {excess} mais largo que o de Monte Carlo."
    ),
    "Monte Carlo's interval is {excess} wider than the GUM's.": (
        "O intervalo de Monte Carlo é {excess} mais largo que o do GUM."
    ),
    "Their middles differ by {shift} of U.": "Seus centros diferem em {shift} de U.",
    "By JCGM 101 clause 8, allowing for sampling noise, it is {verdict}: the ends differ by "
    "{low} and {high}, and the tolerance is {tolerance}.": (
        "Pela seção 8 do JCGM 101, descontado o ruído de amostragem, ele fica {verdict}: os "
        "extremos diferem em {low} e {high}, e a tolerância é {tolerance}."
    ),
    "validated": "validado",
    "not validated": "não validado",
    "neither validated nor rejected, within the sampling noise": (
        "nem validado nem rejeitado, dentro do ruído de amostragem"
    ),
    "The methods treat finite degrees of freedom differently, which is no fault of the GUM's.": (
        "Os métodos tratam de modo diferente os graus de liberdade finitos, o que não é falha"
        " do GUM."
    ),
    "The model is not linear over the spread of its inputs.": (
        "O modelo não é linear na dispersão de suas entradas."
    ),
    "The result is not normally distributed.": "O resultado não tem distribuição normal.",
    "Trust the analytic probability: the draws treat finite dof differently.": (
        "Confie na probabilidade analítica: os sorteios tratam de outro modo os graus de "
        "liberdade finitos."
    ),
    "Functions": "Funções",
    "interpolated linearly": "interpolada linearmente",
    "read up to each x": "lida até cada x",
    "A table of {count} rows, {how}.": "Tabela de {count} linhas, {how}.",
    "Beyond its ends, the nearest row holds.": "Fora dos extremos, vale a linha mais próxima.",
    "Beyond its ends, it goes on in a straight line.": "Fora dos extremos, segue em linha reta.",
    "Valid for {name} from {low} to {high}.": "Válida para {name} de {low} a {high}.",
    "U is raised to the laboratory's CMC.": "U foi elevada à CMC do laboratório.",
    "amount": "quantia",
    "shared": "comum",
    "indep.": "indep.",
    "{count} values": "{count} valores",
    "largest: {name}": "maior: {name}",
    "No formulae are printed for a result that uses a list.": (
        "Não se imprimem fórmulas para um resultado que usa uma lista."
    ),
    "divisor": "divisor",
    "as stated": "como declarada",
    "U of the budget, k·u": "U do balanço, k·u",
    "relative expanded uncertainty": "incerteza expandida relativa",
    "difference from the other result": "diferença do outro resultado",
    "certificate number": "número do certificado",
    "date of issue": "data de emissão",
    "laboratory": "laboratório",
    "country": "país",
    "customer": "cliente",
    "serial number": "número de série",
    "conditions": "condições",
    "at the laboratory": "no laboratório",
    "at the customer's": "nas instalações do cliente",
    "elsewhere": "em outro local",
    "date of measurement": "data da medição",
    "place of measurement": "local da medição",
    "Results for {name}": "Resultados de {name}",
    "The results with their expanded uncertainties": (
        "Os resultados com suas incertezas expandidas"
    ),
    "These results relate only to the item calibrated.": (
        "Estes resultados se referem somente ao item calibrado."
    ),
    "Signature": "Assinatura",
    "Annex: uncertainty budgets": "Anexo: balanços de incerteza",
    "Point {label}": "Ponto {label}",
    "point": "ponto",
    "tolerance": "tolerância",
    "U is the expanded uncertainty by the GUM: the standard uncertainty times k, for a "
    "coverage probability of {probability}.": (
        "U é a incerteza expandida segundo o GUM: a incerteza-padrão vezes k, para uma "
        "probabilidade de abrangência de {probability}."
    ),
    "The GUM interval does not hold here.": "O intervalo do GUM não vale aqui.",
    "Decision rule: {rule}.": "Regra de decisão: {rule}.",
    "Tolerance: {tolerance}.": "Tolerância: {tolerance}.",
    "certificate {what}": "certificado {what}",
    "of {what}": "de {what}",
    "valid until {what}": "válido até {what}",
    "Instruments and their traceability": "Instrumentos e sua rastreabilidade",
    "instrument": "instrumento",
    "Certificate {id}": "Certificado {id}",
    "Calibration certificate": "Certificado de calibração",
    "Results": "Resultados",
    "page": "página",
    "of": "de",
    "Evidence for {name}": "Evidências para {name}",
    "between groups": "entre grupos",
    "within groups": "dentro dos grupos",
    "mean square": "quadrado médio",
    "repeatability, s within groups": "repetibilidade, s dentro dos grupos",
    "s between groups": "s entre grupos",
    "intermediate precision": "precisão intermediária",
    "group": "grupo",
    "The results by group": "Os resultados por grupo",
    "pairs": "pares",
    "pooled s of one reading": "s agrupado de uma leitura",
    "The difference within each pair": "A diferença em cada par",
    "found": "encontrado",
    "assigned": "designado",
    "bias": "tendência",
    "u of the assigned": "u do designado",
    "mean bias": "tendência média",
    "u of that mean": "u dessa média",
    "root mean square of the biases": "média quadrática das tendências",
    "effective number of readings": "número efetivo de leituras",
    "order": "ordem",
    "The readings in order": "As leituras em ordem",
    "{bound} (the detection limit)": "{bound} (o limite de detecção)",
    "{bound} (the quantification limit; detected)": (
        "{bound} (o limite de quantificação; detectado)"
    ),
    "Stragglers, which are kept": "Valores duvidosos, que são mantidos",
    "days since {date}": "dias desde {date}",
    "widened to the CMC": "alargado até a CMC",
    "What each input needs, alone, for U = {target}": (
        "O que cada entrada requer, sozinha, para U = {target}"
    ),
    "not even if exact": "nem se fosse exata",
    "largest u": "maior u",
    "{rule}, with a specific risk of at most {risk} for a rejection": (
        "{rule}, com risco específico de no máximo {risk} em uma rejeição"
    ),
}
