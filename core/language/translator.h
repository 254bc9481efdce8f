#pragma once

#include "core/model/terms/memory.h"

#include <set>

namespace lucilia {

/// Where an expression stands, which decides what the names in it mean.
struct Scope {
    enum class Kind : std::uint8_t {
        Number,   ///< no parameters or variables
        Fixed,    ///< no time or variables
        Theory,   ///< as Fixed, but `solve` is allowed
        Equation, ///< a variable is the state, now or delayed
        Probe,    ///< a trial translation inside an equation, which adds nothing to the model
        History,  ///< a variable is its history
        Initial,  ///< as History, but `threshold` is allowed
        Unused,   ///< a definition that is only being checked: anything goes
    };

    Kind kind;
    NodeId time = Graph::zero; ///< what `t` stands for, and when variables are read
    std::map<std::string, NodeId> locals = {};

    /// Whether neither the time nor a variable can be read.
    bool isConstant() const
    {
        return kind == Kind::Number || kind == Kind::Fixed || kind == Kind::Theory;
    }
};

/// Returns `time` − t by removing the term t, so t - tau gives exactly -tau. None if t is no term.
std::optional<NodeId> offsetFromNow(Graph& graph, NodeId time, NodeId now);

/// Turns written expressions into nodes of a model's graph: it resolves names, expands `let`s,
/// and gives the model the delays and thresholds that it meets. Throws InputError.
class Translator {
public:
    /// Gives the model its variables and parameters, with their names and inputs.
    Translator(const syntax::File& file, Model& model);

    NodeId translate(const syntax::Expression& expression, const Scope& scope);
    double number(const syntax::Expression& expression);
    NodeId history(int variable, NodeId time);
    NodeId initialValue(int variable);
    const std::vector<Memory>& memories() const { return m_memories; }
    /// Checks that each history and initial value names a variable. Call it after the equations.
    void checkStarts() const;

    int variableIndex(const syntax::Name& name) const;
    bool isUsedByEquations(const syntax::Definition& let) const;

private:
    struct Meaning {
        enum class Kind : std::uint8_t { Variable, Parameter, Let };
        Kind kind;
        int index;
        const syntax::Definition* definition;
    };

    void declare(const syntax::Definition& definition, Meaning::Kind kind, int index);
    using Lines = std::map<std::string, const syntax::Definition*>;
    static Lines byName(const std::vector<syntax::Definition>& lines, const std::string& what);
    const syntax::Definition* lineFor(const Lines& lines, int variable) const;
    NodeId memory(const syntax::Expression& use, const Scope& scope);
    NodeId named(const syntax::Expression& use, const Scope& scope);
    NodeId variable(const syntax::Expression& use, int index, const Scope& scope);
    NodeId let(const syntax::Expression& use, const syntax::Definition& definition,
               const Scope& scope);
    NodeId expand(const syntax::Definition& definition, const Scope& scope);
    NodeId zero(const syntax::Expression& use, const Scope& scope);
    NodeId lag(const syntax::Expression& use, int variable, NodeId time);
    int delayOf(const syntax::Expression& use, NodeId age);
    NodeId termOf(PastTerm::Kind kind, int variable, int delay);
    NodeId ageOf(NodeId time);
    NodeId neutral(const syntax::Expression& use, const Scope& scope);

    /// Translates an integrand in a kind of scope, given the node for its age r.
    using Integrand = std::function<NodeId(Scope::Kind, NodeId)>;
    /// An integral that is being translated.
    struct OpenIntegral {
        const syntax::Expression* use;
        NodeId probe;                     ///< the input that stands for r while it is probed
        std::optional<NodeId> faded = {}; ///< the θ at which an infinite kernel has all but faded
    };
    NodeId integral(const syntax::Expression& use, const Scope& scope);
    NodeId integralOver(const syntax::Expression& use, const Scope& scope,
                        const Integrand& integrand, NodeId from, std::optional<NodeId> to);
    void rejectNesting(const syntax::Expression& use, std::vector<NodeId> parts) const;
    NodeId probed(NodeId time);
    NodeId chain(const syntax::Expression& use, const Memory& made, const std::string& name);
    NodeId threshold(const syntax::Expression& use, const Scope& scope);
    std::string nameFor(const syntax::Expression& use, const Scope& scope) const;
    std::vector<NodeId> arguments(const syntax::Expression& use, const Scope& scope, int fewest,
                                  int most);
    [[noreturn]] void rejectUnknown(const syntax::Expression& use) const;

    Model& m_model;
    Graph& m_graph;
    std::map<std::string, Meaning> m_meanings;
    Lines m_histories;
    Lines m_initials;
    std::vector<Memory> m_memories;
    std::map<int, NodeId> m_memoryStarts;
    std::vector<OpenIntegral> m_open;
    std::map<NodeId, NodeId> m_probed; ///< each placeholder from `probed`, with the time it reads
    std::vector<const syntax::Definition*> m_expanding;
    std::set<const syntax::Definition*> m_usedByEquations;
    std::map<
        std::tuple<const syntax::Definition*, Scope::Kind, NodeId, std::map<std::string, NodeId>>,
        NodeId>
        m_expansions;
    int m_depth = 0;
};

} // namespace lucilia
